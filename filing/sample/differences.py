"""The voyages that a verifier has ticked "differs", and whether a matter follows up each."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.db.models import Min

from filing.common.case import Case
from filing.findings.services import own_matters
from filing.models import Tick, VerifierFinding
from filing.sample.services import sample_of
from reports.frozen import is_replayable


@dataclass(frozen=True)
class Differing:
    tick: Tick
    has_changed: bool  # the latest revision no longer has the voyage as it was ticked
    needs_matter: bool

    @property
    def name(self) -> str:
        origin, destination, start = self.tick.voyage.split(" ")
        when = start.replace("T", " ").removesuffix("Z")
        return f"{origin or 'an unknown port'} to {destination or 'an unknown port'}, from {when} UTC"


def differing_voyages(case: Case) -> list[Differing]:
    """A matter follows a voyage up if it names one of its records, or was raised after the tick."""
    latest_ticks = {tick.voyage: tick for tick in Tick.objects.filter(**case.where).select_related("by")}
    ticks = [tick for tick in latest_ticks.values() if not tick.is_agreed]
    if not ticks:
        return []
    matters = own_matters(case).exclude(state=VerifierFinding.State.WITHDRAWN).annotate(raised_at=Min("posts__at"))
    raised = list(matters.values_list("raised_at", "record"))
    if not is_replayable(case.latest):
        return [Differing(tick, False, all(at < tick.at for at, _ in raised)) for tick in ticks]
    sample = sample_of(case)
    drawn = {sampled.voyage.key: sampled for sampled in sample.drawn}
    voyages = []
    for tick in ticks:
        if (sampled := drawn.get(tick.voyage)) is None:
            voyages.append(Differing(tick, has_changed=True, needs_matter=False))
            continue
        records = {record.pk for record in sample.records(sampled.voyage)}
        has_matter = any(at >= tick.at or record in records for at, record in raised)
        voyages.append(Differing(tick, sampled.is_outdated, needs_matter=not has_matter))
    return voyages


def differing_obstacles(case: Case) -> Iterator[str]:
    for voyage in differing_voyages(case):
        if voyage.needs_matter:
            yield (
                f"The voyage {voyage.name}, is ticked “differs”, and no matter follows it up. "
                "Raise one, or tick the voyage again if it now agrees."
            )
