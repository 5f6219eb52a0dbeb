"""The one place where Numba is configured.

Numba's own cache raises when no folder is writable, and misses an edit to a callee in another file. So the cache
lives in a folder named after a hash of the package's kernels, and is left out where nothing can be written.
"""

import hashlib
import logging
import os
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba

from tidyroute.problem.folders import cache_folder

F = TypeVar("F", bound=Callable[..., Any])
log = logging.getLogger("tidyroute")
_ALWAYS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: F) -> F:
    """Compile a function that Python calls. It is cached, releases the GIL and may allocate."""
    return _cached(function)


def hot_kernel(function: F) -> F:
    """Like `kernel`, without reference counts. Any allocation inside is a compile error."""
    return _cached(function, _nrt=False)


def helper(function: F) -> F:
    """Compile a function that only kernels call. It cannot allocate."""
    return numba.njit(function, _nrt=False, no_cpython_wrapper=True, **_ALWAYS)


def inlined(function: F) -> F:
    """A `helper` small enough to be copied into its callers."""
    return numba.njit(function, _nrt=False, no_cpython_wrapper=True, forceinline=True, **_ALWAYS)


def compile_once(module: str, what: str, exercise: Callable[[], object]) -> None:
    """Run `exercise` so that its kernels are compiled or loaded, and say so first if that will be slow."""
    folder = _folder(_package_of(module))
    marker = folder / f"{module}.done" if folder else None
    if marker is None:
        log.info("Compiling %s. No cache folder is writable, so every run will; set TIDYROUTE_CACHE to one.", what)
    elif not marker.exists():
        log.info("Compiling %s. This happens once, takes under a minute and is not charged to the time limit.", what)
    exercise()
    if marker is not None:
        marker.touch()


def _cached(function: F, **options: Any) -> F:
    folder = _folder(_package_of(function.__module__))
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder or "")
    try:
        return numba.njit(function, cache=folder is not None, **_ALWAYS, **options)
    finally:
        numba.config.CACHE_DIR = previous


def _package_of(module: str) -> str:
    return ".".join(module.split(".")[:2])


@cache
def _folder(package: str) -> Path | None:
    sources = sorted(Path(sys.modules[package].__path__[0]).rglob("*.py"))
    texts = [text for path in sources if b"problem.jit" in (text := path.read_bytes())]
    # Numba keys its files by the source folder, so each installation has a cache of its own.
    place = f"{numba.__version__} {sys.version} {sources[0]} {sources[0].stat().st_mtime}".encode()
    digest = hashlib.sha256(b"".join([place, Path(__file__).read_bytes(), *texts])).hexdigest()[:16]
    folder = Path(os.environ.get("NUMBA_CACHE_DIR") or cache_folder() / "kernels") / f"{package}-{digest}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return None
    return folder if os.access(folder, os.W_OK) else None
