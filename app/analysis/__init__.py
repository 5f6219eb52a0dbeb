"""Visual metrics, front indicators and comparison."""
