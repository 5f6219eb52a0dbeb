"""A result folder. All is made aside and then moved in, and only files that tidyroute wrote are replaced."""

import os
import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from pathlib import Path

from tidyroute.analysis.metrics import Metrics
from tidyroute.files.front_json import front_text, read_front
from tidyroute.files.inputs import digest, mark_of, refuse_if_input
from tidyroute.files.plans.solution import solution_text
from tidyroute.problem.errors import InputError
from tidyroute.problem.front import FrontData
from tidyroute.problem.support.folders import scratch_folder
from tidyroute.problem.support.notes import log, warn
from tidyroute.problem.support.words import listed
from tidyroute.writers.atomic import check_writable, write_text
from tidyroute.writers.exports import is_export_of
from tidyroute.writers.ownership import (
    EARLIER,
    NEW_SUFFIX,
    Record,
    has_edited_plan,
    is_front,
    is_picture,
    new_path,
    put_aside,
)

PICTURES = ("front.png", "plans.png", "front.html")
_DEFAULT_EXPORT = re.compile(r"plan-\d{3,}\.\w+")


def check_folder(folder: Path, inputs: Collection[str]) -> None:
    """Fail before a long run and not after it."""
    check_writable(folder)
    check_writable(folder / "plans")
    ours = _our_files(folder)
    for name in {"front.json", *PICTURES, _plan_name(1), *filter(_is_of_front, ours)}:
        refuse_if_input(folder / name, inputs)
    _refuse_foreign(folder, ("front.json", *PICTURES, _plan_name(1)), ours)


def write_folder(front: FrontData, metrics: Sequence[Metrics], folder: Path) -> dict[str, str]:
    """Call `check_folder` first. A file that has come in the way since is left alone, and ours gets another name.

    Returns the files that were written: for each usual name, the one that it got.
    """
    try:
        (folder / "plans").mkdir(parents=True, exist_ok=True)
        with scratch_folder(folder, ".writing-") as stage:
            (stage / "plans").mkdir()
            write_text(stage / "front.json", front_text(front, metrics))
            plans = [_plan_name(number) for number in range(1, len(front) + 1)]
            for file, plan in zip(plans, front):
                (stage / file).write_text(solution_text(front.instance, plan))
            _draw_or_warn(front, metrics, stage)
            pictures = [file for file in PICTURES if (stage / file).exists()]
            return _move_in(stage, ["front.json", *plans, *pictures], folder, front.inputs)
    except OSError as error:
        raise InputError(f"{folder}: cannot be written ({error.strerror or error})") from None


def redraw(front: FrontData, metrics: Sequence[Metrics], folder: Path) -> None:
    """The pictures and the page alone."""
    _refuse_foreign(folder, PICTURES, _our_files(folder))
    _draw(front, metrics, folder)
    if is_front(folder / "front.json"):
        Record(folder).add(PICTURES)


def store_edited(front: FrontData, metrics: Sequence[Metrics], path: Path) -> Path | None:
    """Write a front over the one that it was loaded from. Returns its page, if it is in a result folder."""
    folder = path.parent
    is_in_folder = path.name == "front.json"
    if is_in_folder:
        _refuse_foreign(folder, PICTURES, _our_files(folder))
    write_text(path, front_text(front, metrics))
    if not is_in_folder:
        return None
    _draw_or_warn(front, metrics, folder)
    Record(folder).add(["front.json", *PICTURES])
    return folder / "front.html"


def _plan_name(number: int) -> str:
    return f"plans/plan-{number:03d}.sol"


def _is_of_front(name: str) -> bool:
    """Whether a file of ours is written with each front. The others are exports."""
    return name.startswith("plans/") or NEW_SUFFIX.sub("", name) in ("front.json", *PICTURES)


def _our_files(folder: Path) -> set[str]:
    """Those in the record, and those that are recognised by their content, as a folder may have no record."""
    record, has_front = Record(folder), is_front(folder / "front.json")
    ours = set(filter(record.unchanged, record.hashes)) | ({"front.json"} if has_front else set())
    ours |= {name for name in PICTURES if name not in record.hashes and is_picture(folder / name)}
    if has_front and "front.json" not in record.hashes:
        ours |= _made_from_front(folder) - record.hashes.keys()
    return ours


def _made_from_front(folder: Path) -> set[str]:
    """The plans and exports that are what the folder's front would write."""
    try:
        front = FrontData(**read_front(folder / "front.json"))
    except InputError:
        return set()
    plans = {_plan_name(number): [plan] for number, plan in enumerate(front, 1)}
    exports = {path.name: list(front) for path in folder.iterdir()}
    return {name for name, among in (plans | exports).items() if is_export_of(folder / name, front, among)}


def _refuse_foreign(folder: Path, names: Sequence[str], ours: Collection[str]) -> None:
    for name in names:
        if (folder / name).is_dir():
            raise InputError(f"{folder / name}: cannot be written, because it is a folder")
        if os.path.lexists(folder / name) and name not in ours:
            raise InputError(
                f"{folder / name} was not written by tidyroute, or was changed since, so it is not replaced; "
                "move it, or choose another --out"
            )


def _move_in(stage: Path, names: list[str], folder: Path, inputs: Collection[str]) -> dict[str, str]:
    """Windows lets nobody move, replace or remove a file that a program such as Excel has open. So any may stay."""
    record = Record(folder)
    ours = {name for name in _our_files(folder) if mark_of(folder / name) not in inputs}
    exports = {name for name in ours if not _is_of_front(name)}
    _put_exports_aside(folder, sorted(exports))
    if "front.json" in ours and has_edited_plan(folder / "front.json"):
        with suppress(OSError):
            log.info(
                "The earlier front has a plan that was edited by hand, and is now %s.", put_aside(folder / "front.json")
            )
    written = {name: _place(stage, name, folder, may_replace=name in ours) for name in names}
    for name in ours.difference(exports, names, written.values()):
        with suppress(OSError):
            (folder / name).unlink()
    known = {*ours, *record.hashes, *filter(_DEFAULT_EXPORT.fullmatch, (path.name for path in folder.iterdir()))}
    left = {name for name in known.difference(written.values()) if os.path.lexists(folder / name)}
    if left:
        warn(
            f"{listed(sorted(left))} in {folder}: not of this front. Files that were edited, read by this run, "
            "or are open in another program stay as they are."
        )
    # A file that is open, and then perhaps not even readable, stays in the record for the next run to deal with.
    unreadable = {name for name in left if digest(folder / name) is None}
    record.hashes = {name: text for name, text in record.hashes.items() if name in unreadable}
    record.add([*written.values(), *sorted(left & ours)])
    return written


def _place(stage: Path, name: str, folder: Path, *, may_replace: bool) -> str:
    """Move a staged file in, and return the name that it has there."""
    obstacle = "is not tidyroute's and is left alone"
    if may_replace:
        try:
            (stage / name).replace(folder / name)
            return name
        except OSError as error:
            obstacle = f"cannot be replaced ({error.strerror or error}); it may be open in another program"
    target = (stage / name).replace(new_path(folder / name))
    if target != folder / name:
        warn(f"{folder / name} {obstacle}. Ours is {target.name}.")
    return target.relative_to(folder).as_posix()


def _put_exports_aside(folder: Path, exports: list[str]) -> None:
    """They cannot be made again once their front is gone, so they are kept, but not where they would look current."""
    moved = []
    for name in exports:
        with suppress(OSError):
            put_aside(folder / name)
            moved.append(name)
    if moved:
        log.info("Moved the exports of the earlier front to %s: %s.", folder / EARLIER, listed(moved))


def _draw(front: FrontData, metrics: Sequence[Metrics], folder: Path) -> None:
    from tidyroute.report.page.html import page_html
    from tidyroute.report.plots.fronts import front_figure
    from tidyroute.report.plots.maps import plans_figure
    from tidyroute.writers.pictures import saved

    saved(front_figure(front), folder / "front.png")
    saved(plans_figure(front, metrics), folder / "plans.png")
    write_text(folder / "front.html", page_html(front, metrics))


def _draw_or_warn(front: FrontData, metrics: Sequence[Metrics], folder: Path) -> None:
    try:
        _draw(front, metrics, folder)
    except (Exception, KeyboardInterrupt) as error:  # a long run's front must not be lost to its pictures
        cause = "interrupted" if isinstance(error, KeyboardInterrupt) else repr(error)
        warn(f"The front is saved, but not all pictures were drawn ({cause}). `tidyroute plot` draws them.")
