"""Results go to standard output; progress, notes and errors to standard error."""

import logging
import re
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

SECONDS_BETWEEN_LINES = 10


def printable(text: str) -> str:
    """Users' text must not steer the terminal."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "?", text)


def say(text: str = "") -> None:
    print(printable(text))


def complain(text: str) -> None:
    _note(f"Error: {text}")


def show(table: Any) -> None:
    from rich.console import Console

    # Wide enough that no number is ever cut short.
    Console(width=1000).print(table)


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        _note("Warning: " * (record.levelno >= logging.WARNING) + record.getMessage())


def _note(text: str) -> None:
    with suppress(OSError):  # a closed pipe must not cost the run
        print(printable(text), file=sys.stderr, flush=True)


def show_log() -> None:
    log = logging.getLogger("tidyroute")
    log.handlers, log.propagate = [_Notes()], False
    log.setLevel(logging.INFO)


@contextmanager
def progress_bar() -> Iterator[Callable[[str, float, float | None], None]]:
    """Yields `update(text, done, total)`. Where standard error is no terminal, a line now and then stands in."""
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    console = Console(stderr=True)
    if not console.is_terminal:
        yield _Lines()
        return
    columns = BarColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    with Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("getting ready", total=None)
        yield lambda text, done, total: bar.update(task, description=text, completed=done, total=total)


class _Lines:
    """One line when a new stage begins, and then one now and then."""

    def __init__(self) -> None:
        self._stages: set[str] = set()
        self._last = time.monotonic()

    def __call__(self, text: str, done: float, total: float | None) -> None:
        stage = re.sub(r"\W.*|\d", "", text)
        if stage not in self._stages or time.monotonic() > self._last + SECONDS_BETWEEN_LINES:
            self._stages.add(stage)
            self._last = time.monotonic()
            _note(text)
