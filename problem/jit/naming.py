"""Names compiled code after the fields of its records.

Numba names it after a counter, which runs alike in two processes. A kernel that each has cached for a different record
could so get one name. A third process that loads both would then run the first one's code on the other's records.
"""

import hashlib

from numba.core import types


def name_records_by_their_fields() -> None:
    types.Record.mangling_args = property(_name_of)


def _name_of(record: types.Record) -> tuple[str, tuple[str]]:
    return "Record", (hashlib.sha256(record.name.encode()).hexdigest()[:16],)
