"""Rows that sum up the others, and are no entries of their own."""

import math
import re
from collections.abc import Sequence

from tidyroute.files.tables.column_names import folded
from tidyroute.files.tables.numbers import cell_number
from tidyroute.files.tables.rows import Row

_TOTAL = re.compile(
    r"\b((sub|grand|zwischen|gesamt|sous|eind)?(totals?|totale|totaal|totalt|totaux|totais|summe|sum|suma|summa|soma|somme)"
    r"|gesamt|ergebnis|gesamtergebnis|ukupno|razem|celkem|spolu|összesen|toplam|yhteensä|i alt|итого|всего|σύνολο)\b"
    r"|合计|合計|总计|總計|小计|小計|합계|المجموع"
)
FEWEST_SUMMED = 3  # rows; with fewer, one number equals the sum of the rest by chance


def total_rows(body: Sequence[Row]) -> set[int]:
    """The numbers of the rows that lack what all entries have, and either say "total" or come last and hold one."""
    named = {number for number, cells in body if _TOTAL.search(folded(" ".join(cells)))}
    entries = [cells for number, cells in body[:-1] if number not in named]
    if not entries:
        return set()
    always = [index for index in range(min(map(len, entries))) if all(cells[index] for cells in entries)]
    numeric = [index for index in always if cell_number(entries[0][index]) is not None]

    def lacks(cells: list[str], columns: list[int]) -> bool:
        return any(index >= len(cells) or not cells[index] for index in columns)

    def sums_up(cells: list[str]) -> bool:
        return len(entries) >= FEWEST_SUMMED and any(_is_sum(cells, entries, index) for index in numeric)

    totals = {number for number, cells in body if number in named and lacks(cells, numeric)}
    number, last = body[-1]
    # A customer may be called Total, and a stop may lack its position, but neither also holds the others' sum.
    if says_total(last[0]):
        sums = [_is_sum(last, entries, index) for index in numeric]
        is_total = any(sums) and (all(sums) or lacks(last, always))
    else:
        is_total = lacks(last, always) and sums_up(last) and (number in named or not _has_like_label(last, entries))
    return totals | {number} if is_total else totals


def says_total(cell: str) -> bool:
    return bool(_TOTAL.fullmatch(folded(cell).strip(": ")))


def _is_sum(cells: list[str], entries: list[list[str]], index: int) -> bool:
    for mark in ".," if index < len(cells) else "":
        total = cell_number(cells[index], mark)
        if total and math.isclose(total, sum(cell_number(row[index], mark) or 0 for row in entries), rel_tol=1e-4):
            return True
    return False


def _has_like_label(cells: list[str], entries: list[list[str]]) -> bool:
    """Whether the row starts as the entries do: with a number, or with text that has digits if theirs all have."""
    return bool(cells[0]) and all(re.search(r"\d", row[0]) for row in (cells, *entries))
