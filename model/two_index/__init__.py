"""Model (5)-(16) of the paper, and what makes it solvable."""
