"""Reading and drawing at size: road costs for 1,000 stops, ten times the rows, and the page at 1,000 stops."""

import shutil
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median

import numpy as np
from common import data_file
from playwright.sync_api import sync_playwright
from road_experiment import stop_list, washington

import tidyroute

NEXT_PLANS = """async () => {
  const times = [];
  for (let step = 0; step < 100; step++) {
    const began = performance.now();
    document.getElementById("next").click();
    await new Promise(requestAnimationFrame);
    times.push(performance.now() - began);
  }
  return times;
}"""


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return median(times)


def reading_seconds(path: Path, **options: object) -> float:
    return seconds(lambda: tidyroute.read(path, capacity=50, **options))


def page_milliseconds(folder: Path) -> None:
    front = tidyroute.solve(tidyroute.read("X-n1001-k43"), time_limit=20)
    front.save(folder)
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page(offline=True)
        opening = seconds(lambda: page.goto((folder / "front.html").as_uri()))
        step = median(page.evaluate(NEXT_PLANS))
    print(f"the page of 1,000 stops and {len(front)} plans opens in {opening:.2f} s; the next plan takes {step:.0f} ms")


def main(folder: Path) -> None:
    generator = np.random.default_rng(0)
    stops = stop_list(folder / "dc.csv", generator.choice(washington(), 1001, replace=False))
    on_roads = reading_seconds(stops, roads=data_file("roads/DC.tmp.gz"))
    print(f"1,000 stops on the D.C. network, from the files to the costs: {on_roads:.2f} s")
    for rows in (2_000, 20_000):
        stops = stop_list(folder / f"{rows}.csv", generator.random((rows, 2)) + np.array([5, 52]))
        print(f"reading {rows:,} rows: {reading_seconds(stops):.3f} s")
    page_milliseconds(folder / "page")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
