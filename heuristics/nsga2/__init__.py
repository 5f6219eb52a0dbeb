"""`nsga2` in plain Python: aims, parents, generations and the archive."""
