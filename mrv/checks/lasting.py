"""Deviations of the main engine's fuel that last. The fit comes to follow them, so no single row stands out."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from mrv.arrays import Array, median, row_medians
from mrv.checks.causes import likely_cause
from mrv.checks.review import Review
from mrv.findings import Finding, catalogue, finding_at
from mrv.frames import Row, array_of
from mrv.times import moment, spoken

_STEP_ROWS, _SIZE_ROWS = 12, 24  # on each side of a change: to find it, and to measure it
_LONG_ROWS = 150
_CANDIDATE_SHARE = 0.65  # of the threshold, since a dozen rows measure a change only roughly
_STEP_DEVIATIONS, _MEDIAN_DEVIATION = 4.0, 0.6745
_FAR_FROM_PARTICULARS, _FAR_FROM_ESTIMATES = 1.8, 2.5


def lasting_change(review: Review) -> Iterator[Finding]:
    """A step in the main engine's fuel. Its return is part of the same finding."""
    found = review.main_engine
    by_engine = found.uses_engine.sum() > len(found.events) / 2
    fit, estimate = (found.engine_fit, found.by_engine) if by_engine else (found.speed_fit, found.by_speed)
    rows = np.flatnonzero(found.is_steady & (found.reported_t > 0) & np.isfinite(estimate.expected))
    if fit is None or len(rows) < 2 * _STEP_ROWS:
        return
    level = fit.level[rows] + np.log((found.reported_t / estimate.expected)[rows])
    basis = ("shaft power" if found.uses_shaft else "rpm") if by_engine else "speed"
    for start, end, size in _spells(level, np.log1p(review.limits.systematic_pct / 100)):
        own, factor = rows[start:end], float(np.exp(size))
        first, last = (Row(review.ledger.events, found.events[own[at]]) for at in (0, -1))
        first_t, total_t = float(found.reported_t[own[0]]), float(found.reported_t[own].sum())
        message = (
            f"From here {f'until {spoken(last.time)}' if end < len(rows) else 'on'} the main engine's fuel is "
            f"{abs(factor - 1) * 100:.0f} % {'higher' if size > 0 else 'lower'} than before at the same {basis}: "
            f"{total_t:.0f} t against {total_t / factor:.0f} t. {likely_cause(first_t, first_t / factor, 't')}"
            "Check the meter and the density, unless the hull or the engine was worked on."
        )
        stake_t = abs(total_t - total_t / factor)
        values: dict[str, Any] = {"reported": first_t, "expected": first_t / factor, "at_stake_t": stake_t}
        span = moment(first.time), moment(last.time)
        yield finding_at(first, catalogue.FUEL_STEP, "warning", message, subject="ME", unit="t", span=span, **values)


def _spells(level: Array, least: float) -> Iterator[tuple[int, int, float]]:
    """Each spell's first position, the one after its last, and how far its level is from that around it."""
    places, doubt = _steps(level, _CANDIDATE_SHARE * least)
    while places and np.abs(sizes := _sizes(level, places)).min() < _CANDIDATE_SHARE * least:
        del places[int(np.abs(sizes).argmin())]
    steps = list(zip(places, _sizes(level, places), strict=True))
    while steps:
        (start, size), end = steps.pop(0), len(level)
        if steps and abs(steps[0][1] + size) < max(abs(size), abs(steps[0][1])) / 2:
            end, back = steps.pop(0)
            size = (size - back) / 2
        if abs(size) > max(least, doubt):
            yield start, end, size


def _sizes(level: Array, places: list[int]) -> list[float]:
    parts = np.split(level, places)
    return [_middle(after[:_SIZE_ROWS]) - _middle(before[-_SIZE_ROWS:]) for before, after in pairwise(parts)]


def _middle(values: Array) -> float:
    """The mean without the highest and the lowest quarter."""
    return float(np.sort(values)[len(values) // 4 : len(values) - len(values) // 4].mean())


def _steps(level: Array, least: float) -> tuple[list[int], float]:
    """Where the rows that follow differ most from those before, and the size that this ship shows by chance."""
    windows = np.lib.stride_tricks.sliding_window_view(level, _STEP_ROWS)
    medians = row_medians(windows)
    roughness = np.abs(windows - medians[:, None]).mean(axis=1)
    size = medians[_STEP_ROWS:] - medians[:-_STEP_ROWS]
    # In a short log most windows lie across the step itself, so the scatter from day to day has to do.
    usual = median(np.abs(size if len(level) >= _LONG_ROWS else np.diff(level) / 2)) / _MEDIAN_DEVIATION
    sharpness = np.where(np.abs(size) > least, np.abs(size) - roughness[_STEP_ROWS:] - roughness[:-_STEP_ROWS], 0.0)
    places = set()
    while sharpness[at := int(np.argmax(sharpness))] > 0:
        places.add(at + _STEP_ROWS)
        sharpness[(np.abs(np.arange(len(size)) - at) < _STEP_ROWS) & (size * size[at] > 0)] = 0
    return sorted(places), float(_STEP_DEVIATIONS * usual)


def all_year_against_particulars(review: Review) -> Iterator[Finding]:
    found = review.main_engine
    is_in_period = review.period.holds(array_of(review.ledger.events, "time")[found.events])
    rows = found.is_steady & (found.reported_t > 0) & is_in_period
    if rows.sum() < 2 * _STEP_ROWS:
        return
    ratio = median((found.reported_t / found.physical_t)[rows])
    is_guessed = {"power_kw", "reference_speed_kn"} & found.model.vessel.estimated
    if max(ratio, 1 / ratio) > (_FAR_FROM_ESTIMATES if is_guessed else _FAR_FROM_PARTICULARS):
        total_t = float(found.reported_t[rows].sum())
        message = (
            f"Day after day the main engine burns {ratio:.{2 if ratio < 10 else 0}f} times what the ship's particulars "
            f"give: {total_t:.0f} t against {total_t / ratio:.0f} t. {likely_cause(total_t, total_t / ratio, 't')}"
            "Check the log's unit, and the particulars."
        )
        yield Finding(
            catalogue.FUEL_LEVEL,
            "warning",
            message,
            subject="ME",
            reported=total_t,
            expected=total_t / ratio,
            unit="t",
            at_stake_t=abs(total_t - total_t / ratio),
        )


CHECKS = (lasting_change, all_year_against_particulars)
