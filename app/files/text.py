"""Bytes to text: the one place that opens users' files, limits their size and works out their encoding."""

import codecs
import gzip
import math
import re
import unicodedata
import zlib
from pathlib import Path

from tidyroute.files.inputs import note_input
from tidyroute.problem.errors import InputError
from tidyroute.problem.notes import warn

MEGABYTE = 2**20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "mac_roman"]
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)


def read_bytes(path: Path, most_megabytes: int) -> bytes:
    """The file's content, unpacked if it is gzipped. The limit holds for the unpacked size."""
    limit = most_megabytes * MEGABYTE
    too_large = InputError(f"{path}: larger than the limit of {most_megabytes} MB for this kind of file")
    try:
        if path.stat().st_size > limit:
            raise too_large
        with path.open("rb") as file:
            content = (gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file).read(limit + 1)
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"{path}: the compressed file is damaged or cut off ({error})") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror})") from None
    if len(content) > limit:
        raise too_large
    note_input(path)
    return content


def read_text(path: Path, most_megabytes: int, encoding: str | None = None) -> str:
    """The file as text with plain line feeds, whatever it was saved with."""
    text = _decoded(read_bytes(path, most_megabytes), path, encoding)
    text = re.sub(r"\r+\n|\r", "\n", text.replace("\ufeff", "")).rstrip("\x00\x1a")
    if "\x00" in text:
        raise InputError(f"{path}: not a text file")
    if not text.strip():
        raise InputError(f"{path}: the file is empty")
    return text


def _decoded(content: bytes, path: Path, encoding: str | None) -> str:
    encoding = encoding or next((name for mark, name in _MARKS if content.startswith(mark)), None)
    head = content[:4096]
    if encoding is None and head.count(0) > len(head) // 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        return content.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"{path}: unknown encoding {encoding!r}") from None
    except UnicodeError as error:
        if encoding:
            raise InputError(f"{path}: not valid {encoding} text, or cut off ({error})") from None
    encoding = _code_page(content)
    warn(f"{path} is not UTF-8, and was read as {encoding}. If names look wrong, pass --encoding.")
    return content.decode(encoding, errors="replace")


def _code_page(content: bytes) -> str:
    """Western European if that reads as words, else the detector's guess, which is unreliable on short lists."""
    from charset_normalizer import from_bytes

    western = content[:MEGABYTE].decode("cp1252", errors="replace")
    if not re.search(r"\ufffd|[^\x00-\x7f]{4}|[a-z][\x80-\xb1\xb4-\xbf‚ƒ„…†‡ˆ‰‹›™ŠŽŒŸÀ-Þ][a-z]", western):
        return "cp1252"
    guess = from_bytes(content[:MEGABYTE], cp_isolation=["cp1252", *_CODE_PAGES]).best()
    return guess.encoding if guess else "cp1252"


def parse_number(text: str) -> float | None:
    """A finite number with a decimal point, or None. Stricter than `float`, which takes `nan` and `1_0`."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("−", "-")
    if not _NUMBER.fullmatch(text):
        return None
    return number if math.isfinite(number := float(text)) else None
