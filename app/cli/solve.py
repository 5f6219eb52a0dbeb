"""The commands that start from an instance."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from tidyroute.cli import parameters as p
from tidyroute.cli.console import complain, say, show
from tidyroute.cli.instance_flags import instance_from, with_instance_flags
from tidyroute.cli.signals import on_termination
from tidyroute.cli.summary import summarise
from tidyroute.files.keywords import RULES
from tidyroute.report.text.progress import listening, progress_bar

if TYPE_CHECKING:
    from tidyroute.run import Run

DEMO_WORKERS = 2  # they change no point at this size
DEMO_INSTANCE = "demo-n41-k5"


@with_instance_flags
def solve(
    source: p.Source,
    criterion: Annotated[str | None, p.flag(f"What tidy means: {p.CRITERIA}. Default: mssc.", metavar="NAME")] = None,
    method: Annotated[str, p.flag("auto, nsga2, nsga2-paper, two-index or routes.")] = "auto",
    vehicles: p.Vehicles = None,
    max_vehicles: p.MaxVehicles = None,
    time_limit: Annotated[
        float | None, p.flag("For all solving. Default: chosen from the size.", metavar="SECONDS")
    ] = None,
    generations: Annotated[
        int | None, p.flag("Stop the search after this many. Without a time limit, runs then repeat.")
    ] = None,
    seed: Annotated[int, p.flag("Of the search.")] = 0,
    workers: Annotated[str, p.flag("Cores for the search and for a proof.", metavar="N|all")] = "1",
    out: Annotated[Path | None, p.flag("The result folder. Default: results/NAME-CRITERION.", metavar="DIR")] = None,
    start: Annotated[
        list[Path] | None,
        p.flag(
            "An earlier plan: its result folder or export, a list with a route column, or a .sol file. Repeatable.",
            metavar="PATH",
        ),
    ] = None,
    max_extra_cost: Annotated[
        str | None, p.flag("Keep to plans within this of the cheapest, such as 2%.", metavar="PERCENT")
    ] = None,
    balance: Annotated[
        str | None, p.flag("Keep every route within this above the mean route, such as 15%.", RULES, metavar="PERCENT")
    ] = None,
    allow_unserved: Annotated[
        bool, p.flag("If no plan serves all stops, leave out as few as possible.", RULES)
    ] = False,
    convention: p.Convention = "text",
    solver: Annotated[
        str, p.flag("scip, highs, or a MIP solver of Pyomo's, such as cbc or gurobi.", p.PROOFS, metavar="NAME")
    ] = "scip",
    no_start: Annotated[bool, p.flag("Prove with no heuristic front to start from.", p.PROOFS, "--no-start")] = False,
    strengthenings: Annotated[
        str | None,
        p.flag("For two-index: names with commas, or none for the model as printed. Default: all.", p.PROOFS),
    ] = None,
    memory: Annotated[
        float | None, p.flag("For routes. Default: half of the machine's, and at most 7.", p.PROOFS, metavar="GB")
    ] = None,
    resume: Annotated[
        Path | None,
        p.flag(
            "Go on with the proof of this result folder or front.json, also after a kill.", p.PROOFS, metavar="PATH"
        ),
    ] = None,
    route_column: p.RouteColumn = None,
    technical: Annotated[
        bool, p.flag("For a stop list: every plan, with the criterion and the metrics.", None, "--technical")
    ] = False,
    *,
    described: dict[str, Any],
) -> None:
    """Find the plans that trade cost against tidiness, and write them with pictures and a page."""
    run_command(dict(locals()), from_plan=False)


def run_command(given: dict[str, Any], from_plan: bool) -> None:
    """`given` has the values of the parameters of `solve`."""
    from tidyroute.options import SETTINGS, Options
    from tidyroute.problem.front import USUAL_EXTRA_COST
    from tidyroute.report.text.file_names import folder_name
    from tidyroute.run import Run
    from tidyroute.solving import options_for, planners_criterion
    from tidyroute.starts import read_starts

    workers = given["workers"]
    given |= {"heuristic_start": not given["no_start"], "max_extra_cost": p.share_from(given["max_extra_cost"])}
    given |= {"balance": p.share_from(given["balance"], "--balance")}
    given |= {"workers": int(workers) if workers.removeprefix("-").isdecimal() else workers}
    settings = {name: given[name] for name in SETTINGS if given[name] is not None}
    options, resumed = options_for(settings, given["resume"])
    instance = instance_from(given["source"], given["described"])
    starts = read_starts(instance, given["start"] or None, given["route_column"])
    if from_plan and resumed is None:
        defaults: dict[str, Any] = {
            "criterion": planners_criterion(instance, starts),
            "max_extra_cost": USUAL_EXTRA_COST,
        }
        options = Options.of(**defaults | settings)
    run = Run(instance, options, starts, resumed=resumed, from_plan=from_plan)
    usual = Path("results") / f"{folder_name(instance.name, given['source'])}-{options.question.criterion.name}"
    folder = given["out"] or (resumed and resumed.folder) or usual
    _solve_and_write(run, folder, given["technical"], resumed.path if resumed else None)


def demo(out: Annotated[Path, p.flag("The result folder.", metavar="DIR")] = Path("results/demo")) -> None:
    """Solve a bundled instance, offline."""
    from importlib.resources import files

    from tidyroute.files.reading import read
    from tidyroute.options import Options
    from tidyroute.run import Run

    instance = read(str(files("tidyroute.instances") / f"{DEMO_INSTANCE}.vrp"))
    _solve_and_write(Run(instance, Options.of(workers=DEMO_WORKERS)), out)


def _solve_and_write(run: "Run", folder: Path, technical: bool = False, resumed: Path | None = None) -> None:
    from tidyroute.writers.checkpoint import Checkpoint
    from tidyroute.writers.result_folder import check_folder, write_folder

    check_folder(folder, run.inputs)
    checkpoint = Checkpoint(folder, resumed)
    with on_termination(run.interrupt):
        with progress_bar() as update:
            front = run.front(listening(update), checkpoint.store)
        written = write_folder(front, front.metrics, folder)
        checkpoint.remove()
    summarise(front, folder, written, technical)


@with_instance_flags
def evaluate(
    source: p.Source,
    plan: Annotated[Path, typer.Argument(help="A .sol file, a stop list with a route column, or VROOM's output.")],
    vehicles: p.Vehicles = None,
    max_vehicles: p.MaxVehicles = None,
    convention: p.Convention = "text",
    route_column: p.RouteColumn = None,
    allow_unserved: Annotated[
        bool, p.flag("A required stop on no route is no fault.", RULES, "--allow-unserved")
    ] = False,
    *,
    described: dict[str, Any],
) -> None:
    """Check and score a plan from any solver. The exit status is 3 if it is infeasible."""
    from tidyroute import evaluation
    from tidyroute.analysis.metrics import METRICS
    from tidyroute.files.plans.visits import route_rows, shows_vehicles
    from tidyroute.problem.plan import Plan
    from tidyroute.problem.route import required_among
    from tidyroute.report.text.tables import metric_cells, table
    from tidyroute.report.text.unserved import unserved_sentence
    from tidyroute.report.text.wording import number

    instance = instance_from(source, described)
    result = evaluation.evaluate(
        instance,
        plan,
        vehicles=vehicles,
        max_vehicles=max_vehicles,
        convention=convention,
        route_column=route_column,
        allow_unserved=allow_unserved,
    )
    verdict = "a feasible" if result.feasible else "an infeasible"
    say(f"{plan} is {verdict} plan of {instance.name}, with {len(result.routes)} routes.")
    routes = tuple(map(tuple, result.routes))
    scored = Plan(
        routes, 0, 0, driven_by=result.driven_by, unserved=result.unserved, names=result.names, reloads=result.reloads
    )
    if result.unserved:
        say(unserved_sentence(instance, scored))
    if required_among(instance, result.unserved) and not allow_unserved:
        say("If those stops are meant to be left out, add --allow-unserved.")
    show(table(["cost", *result.values], [list(map(number, (result.cost, *result.values.values())))]))
    show(table(METRICS, [metric_cells(result.metrics)]))
    if shows_vehicles(instance):
        headings, *rows = route_rows(instance, scored)
        show(table(list(map(str, headings)), rows))
    else:
        say(f"Loads, of {instance.capacity:.12g}: {', '.join(f'{load:.12g}' for load in result.loads)}")
    # Published costs are rounded, some of them arc by arc.
    if result.stated_cost is not None and not math.isclose(result.stated_cost, result.cost, rel_tol=5e-6, abs_tol=0.01):
        hint = " It may be unrounded: try --unrounded." if instance.rounded and result.stated_cost % 1 else ""
        say(f"The file states a cost of {number(result.stated_cost)}, which its routes do not give.{hint}")
    if not result.feasible:
        complain(f"{plan}: {'; '.join(result.faults)}")
        raise typer.Exit(3)
