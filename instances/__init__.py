"""Sample instances made by `scripts/make_samples.py`, and the catalogue of fronts."""
