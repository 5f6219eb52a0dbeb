"""SIGTERM and SIGHUP end a run as Ctrl-C does: with the front so far, written whole."""

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def on_termination(stop: Callable[[], None]) -> Iterator[None]:
    """Call `stop` in place of dying. It may be called again, as shells and schedulers often signal twice."""
    wanted = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    in_main = threading.current_thread() is threading.main_thread()
    taken = [number for number in wanted if in_main and signal.getsignal(number) == signal.SIG_DFL]  # not under nohup
    terminals = [stream for stream in (sys.stdout, sys.stderr) if stream.isatty()]

    def handle(number: int, _: object) -> None:
        if number != signal.SIGTERM:  # the terminal is gone, and writing to it would raise
            for stream in terminals:
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        stop()

    for number in taken:
        signal.signal(number, handle)
    try:
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)
