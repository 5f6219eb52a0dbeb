"""Arrays in, violated inequalities out. No solver is imported here."""
