"""Finds CVRPLIB instances by name: under `TIDYROUTE_DATA`, in the user's cache, or by a checked download."""

import logging
import os
from functools import cache
from importlib.resources import files
from pathlib import Path

from tidyroute.files.ownership import digest
from tidyroute.problem.errors import InputError
from tidyroute.problem.folders import cache_folder

_CLASSIC = "https://raw.githubusercontent.com/PyVRP/VRPLIB/f3a082bf8fc301ec7deaa0017d3b2fa92770d204/data/CVRPLIB"
_LARGE = "https://raw.githubusercontent.com/PyVRP/Instances/1445e12e99fc8c252994e45c902ed61db645fa58/CVRP"
log = logging.getLogger("tidyroute")


@cache
def checksums() -> dict[str, str]:
    """The SHA-256 of every instance that can be asked for by name."""
    lines = (files("tidyroute.files.instances") / "cvrplib_sha256.txt").read_text().splitlines()
    return dict(line.split() for line in lines)


def address(name: str) -> str:
    if mirror := os.environ.get("TIDYROUTE_MIRROR"):
        return f"{mirror.rstrip('/')}/{name}.vrp"
    if name[1] != "-":
        return f"{_LARGE}/XXL/{name}.vrp"
    return f"{_LARGE}/{name}.vrp" if name[0] == "X" else f"{_CLASSIC}/{name[0]}/{name}.vrp"


def locate(source: str | os.PathLike[str]) -> Path:
    """The file that `source` means: itself if it exists, else a bundled sample or a CVRPLIB instance of that name."""
    path = Path(source)
    if os.path.lexists(path) and not path.is_dir():
        return path
    if len(path.parts) == 1:
        stem = path.name.removesuffix(".vrp")
        name = next((known for known in checksums() if known.lower() == stem.lower()), stem)
        samples, data = Path(str(files("tidyroute.instances"))), os.environ.get("TIDYROUTE_DATA")
        folders = [Path(data) / part for part in ("", "cvrplib", "formats")] if data else []
        candidates = [folder / f"{name}.vrp" for folder in (*folders, samples)] + [samples / f"{Path(name).stem}.csv"]
        for candidate in filter(os.path.lexists, candidates):
            return candidate
        if name in checksums():
            return _fetched(name)
    if os.path.lexists(path):
        raise InputError(f"{path}: this is a folder, not a file")
    raise InputError(f"{path}: no such file, and no CVRPLIB instance or bundled sample has that name")


def _fetched(name: str) -> Path:
    target, url = cache_folder() / "cvrplib" / f"{name}.vrp", address(name)
    if digest(target.resolve()) == checksums()[name]:
        return target
    if os.path.lexists(target):
        log.info("The cached copy of %s is damaged, and is fetched again.", name)
    import pooch

    log.info("Downloading %s from %s", name, url)
    pooch.get_logger().setLevel(logging.ERROR)
    try:
        pooch.retrieve(
            url, f"sha256:{checksums()[name]}", target.name, target.parent, downloader=pooch.HTTPDownloader(timeout=20)
        )
    except (OSError, ValueError) as error:
        cause = "its checksum is wrong" if "hash" in str(error) else type(error).__name__
        raise InputError(
            f"{name}: could not be downloaded ({cause}). Save {url} as {target}, in place of anything there, "
            "or set TIDYROUTE_DATA to a folder that holds it"
        ) from None
    return target
