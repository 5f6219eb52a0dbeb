"""`nsga2-paper`: section 4 of Rocha et al. (2022), as written."""
