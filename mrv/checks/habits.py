"""A mistake that is made again and again gives one finding, at the first row that has it."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from operator import attrgetter

import numpy as np

from mrv.arrays import Times
from mrv.checks.cascade import are_alike, quantity_of
from mrv.checks.causes import sentences
from mrv.checks.review import Review
from mrv.findings import Finding
from mrv.times import spoken
from mrv.wording import counted


def merge_if_habit(review: Review, findings: Iterable[Finding], chances: int = 0, advice: str = "") -> list[Finding]:
    """Return findings of one kind as they are, or one for them all if the period has enough to call them a habit.

    `chances` is the number of rows that could have had the mistake. `advice` is added to the message of a habit.
    """
    findings = list(findings)
    period, thresholds = review.period, review.thresholds
    in_period = [finding for finding in findings if finding.time and period.start <= finding.time <= period.end]
    if len(in_period) < max(thresholds.habit_count, chances * thresholds.habit_pct / 100):
        return findings
    in_period.sort(key=attrgetter("time"))
    first, last = in_period[0], in_period[-1]
    message = sentences(first.message, f"This happens {len(in_period)} times, until {spoken(last.time)}.", advice)
    at_stake_t = sum(finding.at_stake_t for finding in in_period)
    return [replace(first, message=message, at_stake_t=at_stake_t, is_a_habit=True)]


def merge_habits_by(review: Review, findings: Iterable[Finding], field: str) -> list[Finding]:
    """Apply `merge_if_habit` to each group of findings that agree in one field, such as "severity"."""
    groups = defaultdict(list)
    for finding in findings:
        groups[getattr(finding, field)].append(finding)
    merged = []
    for group in groups.values():
        merged += merge_if_habit(review, group)
    return merged


def fold_repeats(findings: Iterable[Finding], log_times: Times) -> list[Finding]:
    """Turn the same finding on row after row of the log into one finding."""
    folded = []
    daily = defaultdict(list)
    for finding in findings:
        if finding.check.repeats_daily and finding.time:
            daily[finding.check, finding.subject, quantity_of(finding.column)].append(finding)
        else:
            folded.append(finding)
    for group in daily.values():
        group.sort(key=attrgetter("time"))
        folded.extend(_as_one(run) for run in _runs(group, log_times))
    return folded


def _runs(findings: list[Finding], log_times: Times) -> list[list[Finding]]:
    """Split findings that are in order of time where they differ in size, or where too many rows lie between them."""
    rows = np.searchsorted(log_times, np.array([finding.time for finding in findings], log_times.dtype))
    runs = [[findings[0]]]
    for finding, step in zip(findings[1:], np.diff(rows), strict=True):
        # The longer a run has lasted, the longer a stay in port it survives: from 1 row up to 13.
        longest_step = 3 * min(len(runs[-1]), 5) - 2
        if step <= longest_step and are_alike(finding, runs[-1][-1]):
            runs[-1].append(finding)
        else:
            runs.append([finding])
    return runs


def _as_one(run: list[Finding]) -> Finding:
    first, last = run[0], run[-1]
    if len(run) == 1 or not (first.time and last.time):
        return first
    message = f"{first.message} The same is found in {counted(len(run) - 1, 'more report')}, until {spoken(last.time)}."
    at_stake_t = sum(finding.at_stake_t for finding in run)
    return replace(first, message=message, at_stake_t=at_stake_t, span=(first.time, last.time))
