"""What the checks allow for, where rows came with only a date and share their day."""

from mrv.checks.review import Review
from mrv.findings import Finding
from mrv.frames import array_of
from mrv.records.schema import TIME_ASSUMED

_DAY_H = 24.0


def without_assumed_hours(review: Review, findings: list[Finding]) -> list[Finding]:
    """Leaves out what only our own guess of a row's hours makes look wrong. Stated steaming hours are no guess."""
    events = review.ledger.events
    if TIME_ASSUMED not in events:
        return findings
    is_guessed = (array_of(events, TIME_ASSUMED) != "") & ~(array_of(events, "Time_Elapsed_Sailing") > 0)
    is_guessed &= review.hours < _DAY_H
    hours_at = dict(zip(array_of(events, "time")[is_guessed].tolist(), review.hours[is_guessed].tolist(), strict=True))

    def fits_a_whole_day(finding: Finding) -> bool:
        if not finding.check.needs_exact_hours or finding.time not in hours_at:
            return False
        if finding.reported is None or not finding.expected:
            return True
        return finding.reported <= finding.expected * _DAY_H / hours_at[finding.time]

    return [finding for finding in findings if not fits_a_whole_day(finding)]
