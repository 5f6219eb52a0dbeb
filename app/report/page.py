"""The page to choose a plan on: one HTML file that needs no network."""

from collections.abc import Sequence
from importlib.resources import files

import numpy as np
from jinja2 import Environment
from markupsafe import Markup

from tidyroute.analysis.metrics import Metrics, crossings
from tidyroute.files.atomic import safe_name
from tidyroute.files.front_json import arcs_used, plain
from tidyroute.files.plans.exports import csv_line, details, headings
from tidyroute.problem.criteria import CRITERIA
from tidyroute.problem.front import FrontData
from tidyroute.report.geometry import positions, start_spot, street_shapes
from tidyroute.report.style import ROUTE_COLOURS
from tidyroute.report.wording import advice, cost_label, highlights, start_sentence, status_sentence

GRID = 100_000  # positions are whole numbers up to this, which keeps the page small


def page_html(front: FrontData, metrics: Sequence[Metrics]) -> str:
    assets = {
        kind: (files("tidyroute.report") / "page_assets" / kind).read_text("utf-8")
        for kind in ("page.html", "page.css", "map.js", "chart.js", "page.js")
    }
    return (
        Environment(autoescape=True)
        .from_string(assets["page.html"])
        .render(
            front=front,
            status=status_sentence(front),
            notes=[advice(front), *(start_sentence(front, start) for start in front.starts)],
            data=_data(front, metrics),
            style=Markup(assets["page.css"]),
            script=Markup("\n".join(assets[name] for name in ("map.js", "chart.js", "page.js"))),
        )
    )


def _data(front: FrontData, metrics: Sequence[Metrics]) -> dict:
    instance, places, names = front.instance, positions(front.instance), highlights(front)
    low, span = places.min(axis=0), float(np.ptp(places, axis=0).max()) or 1.0

    def on_grid(points: np.ndarray) -> list:
        return np.round((points - low) / span * GRID).astype(int).tolist()

    plans = [
        {
            "cost": plain(plan.cost),
            "value": plain(plan.value),
            "proven": plan.proven,
            "name": names.get(index, ""),
            "routes": plan.routes,
            "metrics": measures,
            "crossings": [] if instance.coordinates is None else on_grid(crossings(places, plan.routes)),
        }
        for index, (plan, measures) in enumerate(zip(front, metrics))
    ]
    return {
        "file": safe_name(instance.name),
        "criterion": front.criterion,
        "criterionTitle": CRITERIA[front.criterion].title,
        "costLabel": cost_label(front),
        "capacity": plain(instance.capacity),
        "colours": ROUTE_COLOURS,
        "first": front.plans.index(front.recommended),
        "places": on_grid(places),
        "ids": instance.ids,
        "demands": [plain(demand) for demand in instance.demands],
        "streets": {f"{i}-{j}": on_grid(path) for (i, j), path in street_shapes(instance, arcs_used(front)).items()},
        "starts": [
            {"name": start.name + " (off the scale)" * pulled_in, "cost": cost, "value": value}
            for start in front.starts
            for cost, value, pulled_in in [start_spot(front, start)]
        ],
        "plans": plans,
        # Quoted here, so that the page's download and `tidyroute export` give the same file.
        "csvHead": csv_line(headings(instance)),
        "csvIds": [csv_line([name]) for name in instance.ids],
        "csvRest": [csv_line(details(instance, stop)) for stop in range(instance.n + 1)],
    }
