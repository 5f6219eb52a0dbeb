"""Objective (6) for each criterion."""

from tidyroute.model.two_index.criteria.border import BorderRows
from tidyroute.model.two_index.criteria.dmin import DiameterRows
from tidyroute.model.two_index.criteria.msc import CliqueSumRows
from tidyroute.model.two_index.criteria.mssc import SumOfSquaresRows
from tidyroute.model.two_index.criteria.rows import CriterionRows

CRITERION_ROWS: dict[str, type[CriterionRows]] = {
    "dmin": DiameterRows,
    "msc": CliqueSumRows,
    "mssc": SumOfSquaresRows,
    "border": BorderRows,
}
