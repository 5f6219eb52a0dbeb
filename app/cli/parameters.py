"""Flags that several commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from tidyroute.problem.errors import InputError

if TYPE_CHECKING:
    from tidyroute.problem.instance import Instance


def flag(text: str, panel: str | None = None, *names: str, **more: Any) -> Any:
    return typer.Option(*names, help=text, rich_help_panel=panel, **more)


STOPS, COSTS, PROOFS = "Stop lists", "Costs", "Proofs"
Source = Annotated[
    str, typer.Argument(metavar="INSTANCE", help="A VRPLIB file, a CVRPLIB name, or a stop list (CSV, TSV, XLSX).")
]
FrontFile = Annotated[Path, typer.Argument(metavar="FRONT", help="A front.json, or its folder.")]
Vehicles = Annotated[int | None, flag("Number of routes, K. Default: the file's, else that of the cheapest plan.")]
Convention = Annotated[
    str, flag("comp2 and prox by the paper's text, or as in its published tables.", metavar="text|published")
]
Capacity = Annotated[float | None, flag("What one vehicle carries.", STOPS)]
Depot = Annotated[str | None, flag("The depot's id, or its position.", STOPS, metavar="ID|LAT,LON")]
Column = Annotated[str | None, flag("Name this column outright.", STOPS, metavar="NAME")]
OptionalColumn = Annotated[str | None, flag("Name this column outright, or pass none.", STOPS, metavar="NAME")]
SheetName = Annotated[str | None, flag("The workbook's sheet.", STOPS, metavar="NAME")]
Decimal = Annotated[
    str | None, flag("The decimal mark, where 1,250 could mean two things.", STOPS, metavar="point|comma")
]
Encoding = Annotated[str | None, flag("The file's encoding, such as cp1250, where the guess is wrong.", STOPS)]
Matrix = Annotated[Path | None, flag("A cost matrix: CSV, .npy or a saved OSRM table reply.", COSTS)]
Roads = Annotated[Path | None, flag("A road network: OSMnx GraphML or DIMACS TIGER.", COSTS)]
CostBy = Annotated[
    str | None, flag("For roads and OSRM. Default: time, where there is one.", COSTS, metavar="time|length")
]
Unrounded = Annotated[bool, flag("Do not round the distances of an EUC_2D file.", COSTS, "--unrounded")]


def instance_from(given: dict[str, Any]) -> "Instance":
    """Read the instance that a command's parameters describe."""
    from tidyroute.files.instances.stops import ROLES
    from tidyroute.files.reading import read

    columns = {role: given[f"{role}_column"] for role in ROLES if given[f"{role}_column"] is not None}
    same_name = ("capacity", "depot", "matrix", "roads", "cost_by", "sheet", "decimal", "encoding")
    return read(
        given["source"], columns=columns, rounded=not given["unrounded"], **{name: given[name] for name in same_name}
    )


def share_from(text: str | None) -> float | None:
    """2% or 0.02. A bare 2 could mean either, so it is refused."""
    from tidyroute.files.text import parse_number

    if text is None:
        return None
    in_percent = text.strip().endswith("%")
    number = parse_number(text.strip().removesuffix("%").strip().replace(",", "."))
    if number is None or number < 0 or (number >= 1 and not in_percent):
        raise InputError(
            f"--max-extra-cost takes a percentage such as 2%, or a share below 1 such as 0.02; not {text!r}"
        )
    return number / 100 if in_percent else number
