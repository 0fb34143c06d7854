"""Allows for rows that came with only a date, whose hours the program had to guess."""

from mrv.checks.review import Review
from mrv.findings import Finding

_DAY_H = 24.0


def without_assumed_hours(review: Review, findings: list[Finding]) -> list[Finding]:
    """Leave out the findings that arise only from our own guess of a row's hours."""
    events = review.events
    # A row that states its hours under way needs no guess.
    is_guessed = events.is_time_assumed & ~(events.sailing_h > 0) & (review.hours < _DAY_H)
    guessed_h = dict(zip(events.time[is_guessed].tolist(), review.hours[is_guessed].tolist(), strict=True))
    kept = []
    for finding in findings:
        rests_on_guess = finding.check.needs_exact_hours and finding.time in guessed_h
        if not (rests_on_guess and _fits_a_whole_day(finding, guessed_h[finding.time])):
            kept.append(finding)
    return kept


def _fits_a_whole_day(finding: Finding, guessed_h: float) -> bool:
    if finding.reported is None or not finding.expected:
        return True
    return finding.reported <= finding.expected * _DAY_H / guessed_h
