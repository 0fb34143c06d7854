"""Uploaded readings that are a stored one with a corrected time. These are the rules of `moves`, on whole columns."""

from datetime import timedelta

import numpy as np
import pandas as pd

from mrv.arrays import Indices, Mask
from mrv.records import schema
from voyages.imports.comparing import SECONDS_PER_CODE, combined, instrument_codes, value_codes, value_heads
from voyages.imports.moves import DAY, ROWS_OF_A_SHIFT, WIDEST_TIME_ZONE, changes_with_time
from voyages.imports.sides import InForce, Uploaded

NONE = -1  # in place of a position
_DAY_S, _WIDEST_TIME_ZONE_S = (span // timedelta(seconds=1) for span in (DAY, WIDEST_TIME_ZONE))


def find_moved_readings(
    table: schema.Table, new: Uploaded, old: InForce, partner: Indices, is_paired: Mask, is_readable: Mask
) -> Indices:
    """Return `partner`, the stored reading that each new one is, with the moved ones added."""
    moves = _Moves(table, new, old, partner.copy(), is_paired.copy(), is_readable)
    moves.by_values()
    moves.by_place()
    return moves.partner


class _Moves:
    def __init__(
        self, table: schema.Table, new: Uploaded, old: InForce, partner: Indices, is_paired: Mask, is_readable: Mask
    ) -> None:
        self.table, self.new, self.old = table, new, old
        self.partner, self.is_paired, self.is_readable = partner, is_paired, is_readable
        self.new_s, self.old_s = new.times.view(np.int64), old.times.view(np.int64)
        self.instruments = instrument_codes(table, new.readings, old.readings)
        # These three have one more element, for the position NONE.
        self.is_taken = np.zeros(len(old) + 1, bool)
        self.following, self.preceding = np.full((2, len(old) + 1), NONE)
        self.is_taken[partner[partner != NONE]] = True
        live = np.flatnonzero(is_readable)
        order = live[np.argsort(self.instruments.stored[live], kind="stable")]
        is_same = np.diff(self.instruments.stored[order]) == 0
        self.following[order[:-1][is_same]] = order[1:][is_same]
        self.preceding[order[1:][is_same]] = order[:-1][is_same]
        self.step_s = self._steps_s(live)
        self._values: dict[frozenset[str], tuple[Indices, Indices]] = {}
        self._is_unique: Mask | None = None

    def _steps_s(self, live: Indices) -> Indices:
        """Return how far each stored reading is from the nearest other time of its instrument, and at most a day."""
        keys = self.instruments.stored[live] * SECONDS_PER_CODE + self.old_s[live]
        distinct, positions = np.unique(keys, return_inverse=True)
        gaps_s = np.concatenate([[_DAY_S], np.minimum(np.diff(distinct), _DAY_S), [_DAY_S]])
        steps_s = np.zeros(len(self.old), np.int64)
        steps_s[live] = np.minimum(gaps_s[:-1], gaps_s[1:])[positions]
        return steps_s

    def values(self, columns: frozenset[str]) -> tuple[Indices, Indices]:
        """Return codes for all that does not change with time. Of the stored readings only these columns count."""
        if columns not in self._values:
            heads = [head for head in value_heads(self.table, self.new.readings) if not changes_with_time(head)]
            self._values[columns] = value_codes(self.table, self.new.readings, self.old.readings, heads, columns)
        return self._values[columns]

    def is_unique(self) -> Mask:
        if self._is_unique is None:
            values, _ = self.values(self.new.sheets[0].columns)
            self._is_unique = np.bincount(values)[values] == 1
        return self._is_unique

    def by_values(self) -> None:
        """Pair a row with a reading that has the same values, if their times allow it."""
        rows, records = self._with_equal_values()
        shifts_s = self.new_s[rows] - self.old_s[records]
        _, of_shift, counts = np.unique(shifts_s, return_inverse=True, return_counts=True)
        is_other_zone = (np.abs(shifts_s) <= _WIDEST_TIME_ZONE_S) & (counts[of_shift] >= ROWS_OF_A_SHIFT)
        order = np.lexsort([np.arange(len(rows)), rows, np.abs(shifts_s)])
        for row, record, is_zone in zip(rows[order], records[order], is_other_zone[order], strict=True):
            if is_zone or self._is_between_paired(record):
                self._pair(row, record)

    def _with_equal_values(self) -> tuple[Indices, Indices]:
        """For each row whose values are unique, find the nearest such readings before and after its time."""
        unpaired = np.flatnonzero(~self.is_paired)
        times_s = np.sort(self.new_s[unpaired])
        free = np.flatnonzero(self.is_readable & ~self.is_taken[:-1])
        first = times_s.searchsorted(self.old_s[free] - _WIDEST_TIME_ZONE_S)
        is_close = first < times_s.searchsorted(self.old_s[free] + _WIDEST_TIME_ZONE_S, "right")
        free = free[is_close | self._is_between_paired(free)]
        rows, records = [unpaired[:0]], [free[:0]]
        for columns in dict.fromkeys(sheet.columns for sheet in self.new.sheets) if len(free) else ():
            is_such_sheet = np.array([sheet.columns == columns for sheet in self.new.sheets])
            chosen = unpaired[self.is_unique()[unpaired] & is_such_sheet[self.new.sheet_of[unpaired]]]
            new_values, old_values = self.values(columns)
            keys = old_values[free] * SECONDS_PER_CODE + self.old_s[free]
            order = np.argsort(keys, kind="stable")
            after = keys[order].searchsorted(new_values[chosen] * SECONDS_PER_CODE + self.new_s[chosen])
            for place in (after - 1, after):
                candidates = free[order[np.clip(place, 0, len(free) - 1)]]
                is_alike = (place >= 0) & (place < len(free)) & (old_values[candidates] == new_values[chosen])
                rows.append(chosen[is_alike])
                records.append(candidates[is_alike])
        return np.concatenate(rows), np.concatenate(records)

    def by_place(self) -> None:
        """Compare a row that follows a paired one with the reading that follows that row's reading, and the same
        backwards.
        """
        file_of_sheet = pd.factorize(np.array([sheet.file for sheet in self.new.sheets], object))[0]
        sequence_of = pd.factorize(combined([file_of_sheet[self.new.sheet_of], self.instruments.new]))[0]
        order = np.argsort(sequence_of, kind="stable")
        for rows in np.split(order, np.flatnonzero(np.diff(sequence_of[order])) + 1):
            self._follow(rows, self.following)
            self._follow(rows[::-1], self.preceding)

    def _follow(self, rows: Indices, neighbours: Indices) -> None:
        next_records = neighbours[self.partner[rows[:-1]]]
        may_begin = ~self.is_paired[rows[1:]] & (next_records != NONE) & ~self.is_taken[next_records]
        for first in np.flatnonzero(may_begin).tolist():
            for place in range(first, len(rows) - 1):
                row, record = rows[place + 1], neighbours[self.partner[rows[place]]]
                if record == NONE or not self._may_be(row, record) or not self._pair(row, record):
                    break

    def _may_be(self, row: int, record: int) -> bool:
        sheet = self.new.sheets[self.new.sheet_of[row]]
        is_near = abs(self.new_s[row] - self.old_s[record]) < self.step_s[record] / 2
        if is_near and self.old.files[self.old.file_of[record]].name == sheet.name:
            return True
        new_values, old_values = self.values(sheet.columns)
        return bool(new_values[row] == old_values[record] and (is_near or self.is_unique()[row]))

    def _pair(self, row: int, record: int) -> bool:
        if self.is_paired[row] or self.is_taken[record]:
            return False
        self.partner[row], self.is_paired[row], self.is_taken[record] = record, True, True
        return True

    def _is_between_paired(self, records: Indices) -> Mask:
        return self.is_taken[self.preceding[records]] & self.is_taken[self.following[records]]
