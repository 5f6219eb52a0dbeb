"""A result folder. All is made aside and then moved in, so a failure leaves an earlier result as it was."""

import logging
import os
import re
import tempfile
from collections.abc import Sequence
from pathlib import Path

from tidyroute.analysis.metrics import Metrics
from tidyroute.files.atomic import check_writable, write_text
from tidyroute.files.front_json import front_text
from tidyroute.files.solution import solution_text
from tidyroute.problem.errors import InputError
from tidyroute.problem.front import FrontData

PICTURES = ("front.png", "plans.png", "front.html")
_OUR_PLAN = re.compile(r"plan-\d{3,}\.sol")
log = logging.getLogger("tidyroute")


def check_folder(folder: Path) -> None:
    check_writable(folder)
    check_writable(folder / "plans")
    for name in ("front.json", *PICTURES):
        if (folder / name).is_dir():
            raise InputError(f"{folder / name}: cannot be written, because it is a folder")


def write_folder(front: FrontData, metrics: Sequence[Metrics], folder: Path) -> None:
    """Other files in the folder are left alone, but for the plans of an earlier front."""
    check_folder(folder)
    try:
        (folder / "plans").mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".writing-", dir=folder) as name:
            stage = Path(name)
            write_text(stage / "front.json", front_text(front, metrics))
            plans = [f"plan-{number:03d}.sol" for number in range(1, len(front) + 1)]
            for file, plan in zip(plans, front):
                (stage / file).write_text(solution_text(plan))
            _draw_or_warn(front, metrics, stage)
            stale = [
                path
                for path in (folder / "plans").iterdir()
                if _OUR_PLAN.fullmatch(path.name) and path.name not in plans
            ]
            (stage / "front.json").replace(folder / "front.json")
            for file in plans:
                (stage / file).replace(folder / "plans" / file)
            for file in PICTURES:
                if (stage / file).exists():
                    (stage / file).replace(folder / file)
                else:
                    stale.append(folder / file)
            for path in filter(os.path.lexists, stale):
                path.unlink()
    except OSError as error:
        raise InputError(f"{folder}: cannot be written ({error.strerror or error})") from None


def write_pictures(front: FrontData, metrics: Sequence[Metrics], folder: Path) -> None:
    from tidyroute.report.front_plot import front_figure
    from tidyroute.report.maps import plans_figure
    from tidyroute.report.page import page_html
    from tidyroute.report.style import saved

    saved(front_figure(front), folder / "front.png")
    saved(plans_figure(front), folder / "plans.png")
    write_text(folder / "front.html", page_html(front, metrics))


def _draw_or_warn(front: FrontData, metrics: Sequence[Metrics], folder: Path) -> None:
    try:
        write_pictures(front, metrics, folder)
    except (Exception, KeyboardInterrupt) as error:  # a long run's front must not be lost to its pictures
        log.warning("The front is saved, but not all pictures were drawn (%r). `tidyroute plot` draws them.", error)
