"""Single plans, read and written."""
