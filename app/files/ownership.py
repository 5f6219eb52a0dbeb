"""Tells the files that tidyroute wrote from everyone else's."""

import hashlib
import json
import os
import re
from collections.abc import Iterable
from pathlib import Path

from tidyroute.files.atomic import write_text
from tidyroute.files.front_json import FORMAT_VERSION, MOST_MEGABYTES
from tidyroute.files.text import read_bytes
from tidyroute.problem.errors import InputError

RECORD = ".tidyroute-files.json"
_OUR_NAME = re.compile(r"(plans/)?[^/\\:]+")
_OUR_DPI = b"pHYs\x00\x00\x10\xeb"  # 110 dots to the inch, as a PNG file states it


def digest(path: Path) -> str | None:
    """None for anything but a plain file that can be read."""
    if path.is_symlink() or not path.is_file():
        return None
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None


class Record:
    """The files that were written to a result folder, each with the hash that it had then."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        try:
            stored = json.loads((folder / RECORD).read_bytes())
            self.hashes = {name: str(text) for name, text in stored.items() if _OUR_NAME.fullmatch(name)}
        except (OSError, ValueError, AttributeError):
            self.hashes = {}

    def unchanged(self, name: str) -> bool:
        return name in self.hashes and digest(self.folder / name) == self.hashes[name]

    def edited(self, name: str) -> bool:
        return name in self.hashes and os.path.lexists(self.folder / name) and not self.unchanged(name)

    def add(self, names: Iterable[str]) -> None:
        self.hashes |= {name: text for name in names if (text := digest(self.folder / name))}
        write_text(self.folder / RECORD, json.dumps(self.hashes, indent=1))


def is_front(path: Path) -> bool:
    """Whether it is a `front.json` of this release or an earlier one."""
    try:
        stored = json.loads(read_bytes(path, MOST_MEGABYTES))
        return 1 <= stored["format_version"] <= FORMAT_VERSION and stored.keys() >= {
            "points",
            "instance",
            "run",
            "status",
        }
    except (ValueError, TypeError, KeyError, RecursionError):
        return False


def is_picture(path: Path) -> bool:
    """Whether it has the form of our page or our plots."""
    try:
        content = read_bytes(path, MOST_MEGABYTES)
    except InputError:
        return False
    if path.suffix == ".html":
        return b": choose a plan</title>" in content and b'<script id="data" type="application/json">' in content
    return b"Matplotlib" in content[:512] and _OUR_DPI in content[:512]
