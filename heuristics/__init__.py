"""The two NSGA-II searches."""
