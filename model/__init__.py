"""Exact methods. The names in `__all__` are public; importing one of them imports Pyomo."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from tidyroute.model.two_index.build import two_index_model
    from tidyroute.model.two_index.by_hand import add_capacity_cut, broken_capacity_sets, export_model, solve_as_written
    from tidyroute.model.two_index.strengthenings import STRENGTHENINGS

__all__ = [
    "STRENGTHENINGS",
    "add_capacity_cut",
    "broken_capacity_sets",
    "export_model",
    "solve_as_written",
    "two_index_model",
]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    module = "build" if name in ("STRENGTHENINGS", "two_index_model") else "by_hand"
    return getattr(import_module(f"{__name__}.two_index.{module}"), name)
