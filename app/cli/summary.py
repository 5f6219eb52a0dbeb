"""What a run prints at its end: under `plan` and for a stop list in a planner's words, and else in a researcher's."""

from pathlib import Path
from typing import TYPE_CHECKING

from tidyroute.cli.console import say, show

if TYPE_CHECKING:
    from tidyroute.front import Front
    from tidyroute.problem.plan import Plan


def summarise(front: "Front", folder: Path, written: dict[str, str], technical: bool) -> None:
    """`written` is what `write_folder` returned."""
    from tidyroute.report.text.plain_words import for_planners

    is_plain = for_planners(front) and not technical
    (_plain if is_plain else _technical)(front)
    show_unserved(front, front.recommended)
    say(f"Wrote {_in_words(written)} to {folder.resolve()}")
    # The folder stands for its front.json, which may be an older one.
    stored = folder if written["front.json"] == "front.json" else folder / written["front.json"]
    if front.open_range and front.run["steps"]:
        say(f"To go on with the proof, run the same command with --resume {stored}")
    if "front.html" in written:
        say(f"To choose a plan, open {folder.resolve() / written['front.html']}")
    if is_plain:
        say(f"For the drivers' sheets, run: tidyroute export {stored}")


def show_unserved(front: "Front", plan: "Plan") -> None:
    """It comes last, where it cannot be scrolled past."""
    from tidyroute.report.text.tables import table
    from tidyroute.report.text.unserved import unserved_rows, unserved_sentence

    if plan.unserved:
        headings, *rows = unserved_rows(front.instance, plan)
        show(table(headings, rows, left=range(len(headings))))
        say(unserved_sentence(front.instance, plan))


def _show_moves(front: "Front") -> None:
    from tidyroute.analysis.continuity import earlier_plan
    from tidyroute.report.text.drivers_kept import move_rows
    from tidyroute.report.text.tables import table

    earlier = earlier_plan(front)
    if earlier is not None and (front.objective.changes_weight or front.starts[0].is_of_other_orders):
        headings, *rows = move_rows(front.instance, earlier, front.recommended)
        if rows:
            show(table(headings, rows, left=[0]))


def _in_words(written: dict[str, str]) -> str:
    parts = [written["front.json"], "plans/*.sol"]
    if pictures := [name for name in written.values() if name.endswith(".png")]:
        parts.append(f"the picture{'s' * (len(pictures) > 1)} {' and '.join(pictures)}")
    return f"{', '.join(parts[:-1])} and {parts[-1]}"


def _plain(front: "Front") -> None:
    from tidyroute.report.text.plain_words import PlainWords
    from tidyroute.report.text.tables import table

    words = PlainWords(front, front.metrics)
    for line in words.summary():
        say(line)
    headings, *rows = words.rows()
    show(table(headings, rows, left=[len(headings) - 1]))
    if front.from_plan:
        say(f"The routes of plan {words.recommended + 1}, from the least work to the most:")
        headings, *routes = words.workloads.rows(front.recommended)
        show(table(headings, routes))
    _show_moves(front)
    say(f"{_heading(front, words.count(len(rows)))}.")
    say(words.status())
    _rules(front)


def _technical(front: "Front") -> None:
    from tidyroute.report.text.tables import front_table
    from tidyroute.report.text.wording import advice, start_sentence, status_sentence

    say(_heading(front, front.method))
    _rules(front)
    show(front_table(front, front.metrics))
    for line in (status_sentence(front), advice(front), *(start_sentence(front, start) for start in front.starts)):
        say(line)
    _show_moves(front)


def _rules(front: "Front") -> None:
    from tidyroute.report.text.wording import problem_sentence

    if rules := problem_sentence(front):
        say(rules)


def _heading(front: "Front", detail: str) -> str:
    stops = f"{front.instance.n} stop{'s' * (front.instance.n > 1)}"
    took = f"{front.run['seconds']:.1f} s" + ", interrupted" * front.run["interrupted"]
    return f"{front.instance.name}: {stops}, {front.fleet_words}, {detail}, {took}"
