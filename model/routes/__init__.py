"""Set partitioning over routes. `docs/routes.md` gives the argument for every bound used here."""
