"""A `Problem` for tests of the layers below `solve`."""

from tidyroute.problem.criteria import criterion_named
from tidyroute.problem.plan import RouteCount
from tidyroute.problem.problem import Problem


def problem_of(instance, criterion, vehicles=None):
    routes = vehicles or instance.vehicles
    return Problem(instance, criterion_named(criterion), RouteCount(routes, routes))
