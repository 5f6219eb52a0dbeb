"""A program without the variables that its bounds fix. An LP solver would carry them through every pivot."""

import numpy as np

from tidyroute.model.solvers.program import Block, Row, block_of


class Restriction:
    def __init__(self, lower: np.ndarray, upper: np.ndarray) -> None:
        self._lower, self._upper, self._is_kept = lower.copy(), upper.copy(), lower < upper
        self._is_kept[:1] = True  # solvers treat a program without variables apart
        self.kept = np.flatnonzero(self._is_kept)
        self._places = np.cumsum(self._is_kept, dtype=np.int32) - 1
        self.bounds = lower[self.kept], upper[self.kept]
        self.fixed = np.where(self._is_kept, 0.0, lower)

    def widened(self, kept_values: np.ndarray | list[float]) -> np.ndarray:
        values = self.fixed.copy()
        values[self.kept] = kept_values
        return values

    def needed(self, rows: list[Row]) -> list[Row]:
        """Those that the bounds alone do not imply."""
        block = block_of(rows)
        with np.errstate(invalid="ignore"):  # a row with 0 · ∞ in it is kept
            ends = block.coefficients * np.array([self._lower[block.columns], self._upper[block.columns]])
        least, most = block.row_sums(ends.min(axis=0)), block.row_sums(ends.max(axis=0))
        return [rows[place] for place in np.flatnonzero(~((block.lower <= least) & (most <= block.upper)))]

    def block(self, rows: list[Row]) -> Block:
        """Over the kept variables. The fixed ones move to the sides."""
        starts, columns, coefficients, lower, upper = whole = block_of(rows)
        constants, kept = whole.row_sums(coefficients * self.fixed[columns]), self._is_kept[columns]
        starts = np.append(0, np.cumsum(kept))[starts]
        return Block(starts, self._places[columns[kept]], coefficients[kept], lower - constants, upper - constants)
