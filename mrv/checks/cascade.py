"""One mistake gives one finding: those that only follow from another are left out."""

import math
from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime

import numpy as np

from mrv.arrays import Mask
from mrv.findings import Finding, catalogue

_EXPLAINED_SHARE = 0.6  # Findings on the log's fuel that add up to this share of a stock's difference explain it.
_ALIKE = 1.5  # Two figures are wrong in the same way if their errors differ by less than this factor.
_QUANTITIES = {"Distance": "distance", "Average_Propeller_Speed": "rpm", "Time_Since_Previous_Report": "time"}
_LASTING_CHECKS = (catalogue.FUEL_STEP, catalogue.FUEL_LEVEL)


def without_consequences(findings: Iterable[Finding]) -> list[Finding]:
    """Leave out each finding that another one accounts for."""
    kept = _without_those_blamed_on_their_row(findings)
    kept = _without_parts_of_lasting_changes(kept)
    return _without_explained_sums(kept)


def quantity_of(column: str) -> str:
    """Return the quantity in a column of the log, in the words of a check's `Cascade`."""
    if "_Consumption" in column:
        return column.partition("_Consumption")[0]
    if column.startswith("Cargo"):
        return "cargo"
    return _QUANTITIES.get(column, column)


def are_alike(one: Finding, other: Finding) -> bool:
    """Tell whether two findings are wrong in the same direction, and by about the same factor."""
    ratio, other_ratio = _ratio(one), _ratio(other)
    if math.isnan(ratio) or math.isnan(other_ratio):
        return math.isnan(ratio) and math.isnan(other_ratio)
    smaller, larger = sorted((ratio, other_ratio))
    return smaller > 0 and (smaller > 1) == (larger > 1) and larger / smaller < _ALIKE


def _ratio(finding: Finding) -> float:
    if finding.reported and finding.expected:
        return finding.reported / finding.expected
    return math.nan


def _blamed_quantities(finding: Finding) -> set[str]:
    cascade = finding.check.cascade
    if cascade and cascade.blames:
        return set(cascade.blames)
    return {quantity_of(finding.column) or finding.subject}


def _quantities_read(finding: Finding) -> set[str]:
    """Return the quantities that a finding blames, and those that it takes on trust."""
    quantities = _blamed_quantities(finding)
    if finding.check.cascade:
        quantities.update(finding.check.cascade.trusts)
    if finding.check == catalogue.FUEL_UNEXPECTED and finding.subject == "ME":
        quantities.update(("distance", "rpm"))  # The main engine's model reads these too.
    return quantities


def _rank(finding: Finding) -> float:
    if finding.check.cascade:
        return finding.check.cascade.rank
    return math.inf


def _without_those_blamed_on_their_row(findings: Iterable[Finding]) -> list[Finding]:
    """Go from causes to consequences, and leave out a finding that reads a quantity which is already blamed."""
    kept = []
    spoilt_times: set[datetime] = set()
    blamed_at: dict[datetime, set[str]] = defaultdict(set)
    for finding in sorted(findings, key=_rank):
        if finding.check.follows_from_wrong_date and finding.time in spoilt_times:
            continue
        spoilt_times.update(finding.spoils)
        # A correction explains its row's low figure, even where it is only a note.
        can_be_a_cause = finding.severity != "note" or finding.check == catalogue.FUEL_CORRECTION
        if finding.check.cascade and can_be_a_cause and finding.time:
            if blamed_at[finding.time] & _quantities_read(finding):
                continue
            for time in (finding.time, *finding.spoils):
                blamed_at[time] |= _blamed_quantities(finding)
        kept.append(finding)
    return kept


def _without_parts_of_lasting_changes(findings: list[Finding]) -> list[Finding]:
    changes = [finding for finding in findings if finding.check in _LASTING_CHECKS]
    kept = []
    for finding in findings:
        if not any(_is_part_of(finding, change) for change in changes):
            kept.append(finding)
    return kept


def _is_part_of(finding: Finding, change: Finding) -> bool:
    """Tell whether a finding on one row only repeats a lasting change in the main engine's fuel."""
    if finding.check not in (catalogue.FUEL_UNEXPECTED, catalogue.FUEL_ABOVE_POWER):
        return False
    if _blamed_quantities(finding) != {"ME"}:
        return False
    if change.span and not (finding.time and change.span[0] <= finding.time <= change.span[1]):
        return False
    if finding.check == catalogue.FUEL_ABOVE_POWER:
        # This finding is measured against full power, so its ratio is smaller than that of the change.
        return 1 < _ratio(finding) < _ALIKE * _ratio(change)
    return are_alike(finding, change)


class _Spans:
    """The times that some findings are about, as columns, so that thousands of others can be set against them."""

    def __init__(self, findings: Iterable[Finding]) -> None:
        spans = [finding.span or (finding.time, finding.time) for finding in findings]
        self._start, self._end = np.array(spans, "datetime64[us]").reshape(-1, 2).T

    def touching(self, span: tuple[datetime, datetime]) -> Mask:
        return (self._start <= np.datetime64(span[1])) & (self._end > np.datetime64(span[0]))


class _FaultsInStock:
    """The findings that can explain why a balance differs from the log."""

    def __init__(self, findings: list[Finding]) -> None:
        cells = [finding for finding in findings if finding.check.is_about_a_cell]
        self._wrong_stock_times = {finding.time for finding in cells if finding.column.endswith("_ROB")}
        faults = [finding for finding in findings if finding.check.unbalances_stock and finding.severity != "note"]
        self._spans = _Spans(faults)
        self._in_doubt_t = np.array([_fuel_in_doubt_t(finding) for finding in faults])
        self._is_wild = np.array(
            [finding.check.is_about_a_cell and "_Consumption" in finding.column for finding in faults], bool
        )

    def explain(self, balance: Finding, span: tuple[datetime, datetime]) -> bool:
        if self._wrong_stock_times.intersection(span):
            return True  # The balance opens or closes with a stock that is known to be wrong.
        if balance.severity == "error":
            return False  # A stock that rises is never the log's fault.
        is_touching = self._spans.touching(span)
        if self._is_wild[is_touching].any():
            return True
        return bool(self._in_doubt_t[is_touching].sum() >= _EXPLAINED_SHARE * balance.at_stake_t > 0)


def _without_explained_sums(findings: list[Finding]) -> list[Finding]:
    """Leave out a finding on a leg's distance or on a balance, if findings on its single rows explain it."""
    wrong_distances, faults = _Spans(filter(_blames_a_distance, findings)), _FaultsInStock(findings)
    kept = []
    for finding in findings:
        if finding.span is None or finding.has_stand_in:
            is_explained = False
        elif finding.check == catalogue.SEA_ROUTE:
            is_explained = bool(wrong_distances.touching(finding.span).any())
        else:
            is_explained = finding.check.is_a_balance and faults.explain(finding, finding.span)
        if not is_explained:
            kept.append(finding)
    return kept


def _blames_a_distance(finding: Finding) -> bool:
    return finding.check.cascade is not None and "distance" in _blamed_quantities(finding)


def _fuel_in_doubt_t(finding: Finding) -> float:
    if finding.unit == "t" and finding.reported is not None and finding.expected is not None:
        return max(finding.at_stake_t, abs(finding.reported - finding.expected))
    return max(finding.at_stake_t, 0.0)
