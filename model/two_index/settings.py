"""Every tuning constant of `two-index`. Those that a proof rests on are in `model/precision.py`."""

MOST_CUSTOMERS = 60  # the model has n³/2 transitivity rows
TRIANGLES_PER_ROUND = 100  # of transitivity, and of a criterion's own cuts
SETS_PER_ROUND = 15  # of capacity cuts, and of pigeonhole cuts
POOLED_PER_ROUND = 100  # held-back rows that enter the LP at once
MOST_POOLED = 3000  # cuts that are kept from one ε step to the next
POOL_VIOLATION = 1e-5  # by which a kept row must be broken to enter
SCALED_COST = 1e4  # what the dearest plan of interest costs for the solver, unless costs are small whole numbers
SCALED_WEIGHT = 100  # the largest coefficient of the ε row
X_ALONE_FROM = 4  # customers on a route, on average; with fewer, the load rows on y are worth their price
