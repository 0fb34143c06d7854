"""The voyages that a verifier has ticked as different from their records. Each needs a verifier's finding."""

from dataclasses import dataclass

from django.db.models import Min

from filing.common.case import Case
from filing.findings.services import State, findings_raised_in
from filing.models import Tick
from filing.sample.services import latest_ticks, sample_of
from mrv.law.ports import port_label
from reports.frozen import is_replayable


@dataclass(frozen=True)
class DifferingVoyage:
    tick: Tick
    has_changed: bool  # The latest revision no longer has the voyage as it was when it was ticked.
    needs_finding: bool

    @property
    def name(self) -> str:
        origin, destination, start = self.tick.voyage.split(" ")
        departure = start.replace("T", " ").removesuffix("Z")
        return f"{_port_words(origin)} to {_port_words(destination)}, from {departure} UTC"


def _port_words(code: str) -> str:
    return port_label(code) if code else "an unknown port"


def differing_voyages(case: Case) -> list[DifferingVoyage]:
    """A voyage has its finding if one names a record of the voyage, or was raised after the tick."""
    ticks = [tick for tick in latest_ticks(case).values() if not tick.is_agreed]
    if not ticks:
        return []
    findings = findings_raised_in(case).exclude(state=State.WITHDRAWN)
    times_raised = list(findings.annotate(raised_at=Min("posts__at")).values_list("raised_at", flat=True))
    named_records = set(findings.values_list("record", flat=True))

    def has_later_finding(tick: Tick) -> bool:
        return any(raised_at >= tick.at for raised_at in times_raised)

    if not is_replayable(case.latest):
        return [DifferingVoyage(tick, has_changed=False, needs_finding=not has_later_finding(tick)) for tick in ticks]
    sample = sample_of(case)
    drawn = {sampled.voyage.key: sampled for sampled in sample.drawn}
    voyages = []
    for tick in ticks:
        sampled = drawn.get(tick.voyage)
        if sampled is None:
            voyages.append(DifferingVoyage(tick, has_changed=True, needs_finding=False))
            continue
        is_named = any(record.pk in named_records for record in sample.records(sampled.voyage))
        has_finding = is_named or has_later_finding(tick)
        voyages.append(DifferingVoyage(tick, has_changed=sampled.is_outdated, needs_finding=not has_finding))
    return voyages
