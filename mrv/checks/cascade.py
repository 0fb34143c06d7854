"""One mistake gives one finding, and so does one that is made every day."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import datetime
from operator import attrgetter

import numpy as np

from mrv.arrays import Times
from mrv.findings import Finding, catalogue
from mrv.times import spoken

_EXPLAINED_SHARE = 0.6
_HABIT_ROWS, _HABIT_GAP_ROWS, _ALIKE = 2, 3, 1.5


def _quantity(column: str) -> str:
    user, is_fuel, _ = column.partition("_Consumption")
    names = {"Distance": "distance", "Average_Propeller_Speed": "rpm", "Time_Since_Previous_Report": "time"}
    return user if is_fuel else "cargo" if column.startswith("Cargo") else names.get(column, column)


def _blames(finding: Finding) -> set[str]:
    return set(finding.check.cascade.blames if finding.check.cascade else ()) or {
        _quantity(finding.column) or finding.subject
    }


def _rests_on(finding: Finding) -> set[str]:
    by_model = (
        {"distance", catalogue.RPM} if (finding.check, finding.subject) == (catalogue.FUEL_UNEXPECTED, "ME") else set()
    )
    return _blames(finding) | set(finding.check.cascade.trusts if finding.check.cascade else ()) | by_model


def without_consequences(findings: Iterable[Finding]) -> list[Finding]:
    """Leaves out each finding that another one accounts for."""
    kept: list[Finding] = []
    spoilt: set[datetime] = set()
    blamed: dict[datetime | None, set[str]] = defaultdict(set)
    for finding in sorted(
        findings, key=lambda finding: finding.check.cascade.rank if finding.check.cascade else np.inf
    ):
        if finding.check.follows_from_wrong_date and finding.time in spoilt:
            continue
        spoilt.update(finding.spoils)
        # A correction explains its row's low figure, even where it is only a note.
        is_cause = finding.severity != "note" or finding.check == catalogue.FUEL_CORRECTION
        if finding.check.cascade and is_cause and finding.time:
            if not blamed[finding.time].isdisjoint(_rests_on(finding)):
                continue
            for time in (finding.time, *finding.spoils):
                blamed[time] |= _blames(finding)
        kept.append(finding)
    lasting = [finding for finding in kept if finding.check in (catalogue.FUEL_STEP, catalogue.FUEL_LEVEL)]
    kept = [finding for finding in kept if not any(_is_part_of(finding, whole) for whole in lasting)]
    causes = [finding for finding in kept if finding.check.unbalances_stock and finding.severity != "note"]
    wrong_cells = [
        f
        for f in kept
        if f.check in (catalogue.PLACEHOLDER, catalogue.NEGATIVE)
        or "distance" in ((f.check.cascade and _blames(f)) or ())
    ]
    return [finding for finding in kept if not _is_explained(finding, causes, wrong_cells)]


def _ratio(finding: Finding) -> float:
    return finding.reported / finding.expected if finding.reported and finding.expected else np.nan


def _are_alike(one: Finding, other: Finding) -> bool:
    ratios = _ratio(one), _ratio(other)
    if np.isnan(ratios).any() or min(ratios) <= 0:
        return bool(np.isnan(ratios).all())
    return (ratios[0] > 1) == (ratios[1] > 1) and max(ratios) / min(ratios) < _ALIKE


def _is_part_of(finding: Finding, whole: Finding) -> bool:
    if finding.check not in (catalogue.FUEL_UNEXPECTED, catalogue.FUEL_ABOVE_POWER) or _blames(finding) != {"ME"}:
        return False
    if whole.span and not (finding.time and whole.span[0] <= finding.time <= whole.span[1]):
        return False
    if finding.check == catalogue.FUEL_ABOVE_POWER:
        return 1 < _ratio(finding) < _ALIKE * _ratio(whole)  # it is measured against full power
    return _are_alike(finding, whole)


def _within(cause: Finding, span: tuple[datetime, datetime]) -> bool:
    start, end = cause.span or (cause.time, cause.time)
    return bool(start and end and start <= span[1] and end > span[0])


def _is_explained(finding: Finding, causes: list[Finding], wrong_cells: list[Finding]) -> bool:
    if not finding.span or finding.has_stand_in:
        return False
    if finding.check == catalogue.SEA_ROUTE:
        return any(_within(cause, finding.span) and "distance" in _blames(cause) for cause in wrong_cells)
    if not finding.check.is_a_balance:
        return False
    if any(cause.column.endswith("_ROB") and cause.time in finding.span for cause in wrong_cells):
        return True
    own = [cause for cause in causes if _within(cause, finding.span)]
    is_wild = any(
        cause.check in (catalogue.PLACEHOLDER, catalogue.NEGATIVE) and "_Consumption" in cause.column for cause in own
    )
    in_doubt_t = sum(
        max(
            cause.at_stake_t,
            abs(cause.reported - cause.expected)
            if cause.unit == "t" and cause.reported is not None and cause.expected is not None
            else 0,
        )
        for cause in own
    )
    # Stock that rises is never the log's fault.
    return finding.severity != "error" and (is_wild or in_doubt_t >= _EXPLAINED_SHARE * finding.at_stake_t > 0)


def folded(findings: Iterable[Finding], times: Times) -> list[Finding]:
    """The same finding on row after row becomes one, at the first. `times` are those of the log."""
    others, daily = [], defaultdict(list)
    for finding in findings:
        if finding.check.repeats_daily and finding.time:
            daily[finding.check, finding.subject, _quantity(finding.column)].append(finding)
        else:
            others.append(finding)
    in_order = (sorted(own, key=attrgetter("time")) for own in daily.values())
    return [*others, *(one for own in in_order for one in _habits(own, times))]


def _habits(findings: list[Finding], times: Times) -> Iterator[Finding]:
    rows = np.searchsorted(times, np.array([finding.time for finding in findings], times.dtype))
    runs: list[list[Finding]] = []
    for at, finding in enumerate(findings):
        # The longer a habit has lasted, the longer a stay in port it survives.
        if (
            runs
            and rows[at] - rows[at - 1] <= _HABIT_GAP_ROWS * min(len(runs[-1]), 5) - 2
            and _are_alike(finding, runs[-1][-1])
        ):
            runs[-1].append(finding)
        else:
            runs.append([finding])
    for first, *rest in runs:
        if len(rest) + 1 < _HABIT_ROWS or not (first.time and rest[-1].time):
            yield from (first, *rest)
        else:
            more = f" The same holds on {len(rest)} more row{'s' * (len(rest) > 1)}, until {spoken(rest[-1].time)}."
            stake_t = sum(finding.at_stake_t for finding in (first, *rest))
            yield replace(first, message=first.message + more, at_stake_t=stake_t, span=(first.time, rest[-1].time))
