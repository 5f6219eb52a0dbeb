"""Results go to standard output; progress, notes and errors to standard error."""

import logging
import re
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any


def printable(text: str) -> str:
    """Users' text must not steer the terminal."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "?", text)


def say(text: str = "") -> None:
    print(printable(text))


def complain(text: str) -> None:
    print(f"Error: {printable(text)}", file=sys.stderr)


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

    console, last_line = Console(stderr=True), -1e9
    columns = BarColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    with Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal, redirect_stdout=False
    ) as bar:
        task = bar.add_task("getting ready", total=None)

        def update(text: str, done: float, total: float | None) -> None:
            nonlocal last_line
            bar.update(task, description=text, completed=done, total=total)
            if not console.is_terminal and time.monotonic() > last_line + 10:
                last_line = time.monotonic()
                _note(text)

        yield update
