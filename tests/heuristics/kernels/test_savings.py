from itertools import permutations

import pytest
from oracle import cost_of, random_instance

from tidyroute.heuristics.kernels.data import kernel_data
from tidyroute.heuristics.kernels.savings import savings_tour
from tidyroute.heuristics.tours import routes_of
from tidyroute.problem.criteria import criterion_named


def textbook_savings(instance, may_reverse):
    """Clarke and Wright's merges on lists, with every ordered pair tried."""

    def saving(pair):
        return cost_of(instance, [pair[:1], pair[1:]]) - cost_of(instance, [pair])

    customers = range(1, instance.n + 1)
    routes = [[stop] for stop in customers]
    for i, j in sorted(permutations(customers, 2), key=saving, reverse=True):
        first, second = (next(route for route in routes if stop in route) for stop in (i, j))
        if first is second or saving((i, j)) < 0 or instance.demands[first + second].sum() > instance.capacity:
            continue
        if may_reverse and first[0] == i:
            first.reverse()
        if may_reverse and second[-1] == j:
            second.reverse()
        if first[-1] == i and second[0] == j:
            first += second
            routes.remove(second)
    return routes


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("kind", ["plain", "ties", "real", "non-euclidean", "asymmetric"])
def test_the_savings_plan_is_that_of_the_textbook(kind, seed):
    instance, may_reverse = random_instance(kind, seed, 25), kind != "asymmetric"

    def in_order(routes):
        return sorted(min(route, route[::-1]) if may_reverse else route for route in routes)

    tour = savings_tour(kernel_data(instance, criterion_named("msc")), 0)
    assert in_order(route.tolist() for route in routes_of(tour)) == in_order(textbook_savings(instance, may_reverse))
