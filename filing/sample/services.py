"""The sample of a revision's voyages, and ticking each off."""

import json
import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.db import transaction
from django.db.models import Prefetch, prefetch_related_objects
from django.http import Http404

from filing.common.case import Case
from filing.models import Revision, Tick
from fleet.errors import ConflictError, RefusedError
from fleet.infrastructure import blobs
from mrv.findings.place import Place
from mrv.ledger.tracing import cited_rows, used_measurements
from mrv.report import Report
from mrv.verification.sample import Drawn, draw_voyages, intervals_of, usual_size
from reports.annual.drilldown import MEASUREMENT_COLUMNS, account_of, plain_rows
from reports.documents.wording import WORK_UNITS
from reports.frozen import frozen_report
from voyages.models import TABLE_NAMES, Record, RecordVersion
from voyages.records.listing import summarised
from voyages.store.calculation import records_for
from voyages.store.visibility import company_attachments, company_records

_READINGS_SHOWN = 150  # of one file
_CARGO = re.compile("cargo_|passengers|deadweight_", re.IGNORECASE)


@dataclass(frozen=True)
class Sampled:
    voyage: Drawn
    position: int  # in the draw, from 1
    tick: Tick | None
    is_outdated: bool  # it was ticked in an earlier revision, and has changed since


@dataclass(frozen=True)
class Sample:
    case: Case
    revision: Revision

    @property
    def report(self) -> Report:
        return frozen_report(self.revision)

    @property
    def seed(self) -> str:
        """The first revision's, so that a correction does not draw a new sample."""
        return self.case.revisions[0].fingerprint

    @cached_property
    def drawn(self) -> list[Sampled]:
        """Every voyage in scope, in the order drawn."""
        versions = RecordVersion.objects.filter(record__ship=self.case.ship_access.ship, version__gt=1)
        corrected = set(
            versions.filter(id__lte=self.revision.last_change).values_list("record__file__name", "record__row")
        )
        ticks = {tick.voyage: tick for tick in Tick.objects.filter(**self.case.where).select_related("by")}
        found = []
        for position, voyage in enumerate(draw_voyages(self.report, self.seed, corrected), start=1):
            tick = ticks.get(voyage.key)
            is_outdated = tick is not None and tick.basis != self.basis(voyage)
            found.append(Sampled(voyage, position, None if is_outdated else tick, is_outdated))
        return found

    @property
    def usual_size(self) -> int:
        return usual_size(len(self.drawn), sum(sampled.voyage.is_certain for sampled in self.drawn))

    def of_size(self, size: int | None = None) -> list[Sampled]:
        """With any voyage beyond it that has been ticked."""
        size = size or self.usual_size
        return [own for own in self.drawn if own.position <= size or own.tick or own.is_outdated]

    def find(self, number: int) -> Sampled:
        for own in self.drawn:
            if own.voyage.number == number:
                return own
        raise Http404

    def figures(self, voyage: Drawn) -> dict[str, float]:
        voyages = account_of(self.report).voyages
        row = voyages.number.tolist().index(voyage.number - 1)
        # The names and their order are part of a stored digest.
        return {
            "sea_h": float(voyages.sea_h[row]),
            "voyage_nm": float(voyages.voyage_nm[row]),
            **{f"work_{measure}": float(work[row]) for measure, work in voyages.work.items()},
            "tonnes": float(voyages.tonnes[row]),
            "co2_t": float(voyages.co2_t[row]),
        }

    def records(self, voyage: Drawn) -> list[Record]:
        """As they were in the revision. Of very many readings in one file, the first and the last."""
        account, by_file = account_of(self.report), dict[str, list[int]]()
        for file, row in sorted(cited_rows(account.ledger, intervals_of(account, voyage.number))):
            by_file.setdefault(file, []).append(row)
        half = _READINGS_SHOWN // 2
        places = [Place(file, row) for file, rows in by_file.items() for row in {*rows[:half], *rows[-half:]}]
        assert self.case.responsibility
        found = records_for(self.case.responsibility, self.case.year, places, self.revision.last_change)
        return sorted(found.values(), key=lambda record: (record.time, record.pk))

    def basis(self, voyage: Drawn) -> str:
        figures = {name: f"{value:.8g}" for name, value in self.figures(voyage).items()}
        return blobs.digest_of(json.dumps([figures, [(own.pk, own.version) for own in self.records(voyage)]]).encode())

    def opened(self, voyage: Drawn) -> dict[str, Any]:
        """All that a voyage is ticked off against."""
        account, records = account_of(self.report), self.records(voyage)
        ledger, intervals = account.ledger, intervals_of(account, voyage.number)
        assert self.case.responsibility
        company = self.case.responsibility
        papers = company_attachments(company).filter(withdrawn_at=None)
        papers = papers.filter(record__in=company.ship.records.filter(company_records(company)))
        prefetch_related_objects(records, Prefetch("attachments", papers, "papers"))
        parts = ledger.parts[ledger.parts.interval.isin(intervals)]
        measurements = ledger.measurements.loc[used_measurements(ledger, intervals)]
        measurements = measurements.assign(share_t=parts.groupby("measurement").tonnes.sum())
        entries = account.entries.take(account.entries.voyage == voyage.number - 1).as_frame()
        fuels = entries.groupby(["consumer", "fuel", "method", "estimate"], as_index=False)[["tonnes", "co2_t"]].sum()
        return {
            "figures": (figures := self.figures(voyage)),
            "works": [(WORK_UNITS[name[5:]], value) for name, value in figures.items() if name.startswith("work_")],
            "fuels": plain_rows(fuels, fuels.columns),
            "measurements": plain_rows(measurements[:_READINGS_SHOWN], (*MEASUREMENT_COLUMNS, "share_t")),
            "findings": [f for f in self.report.findings if f.time and voyage.start <= f.time <= voyage.end],
            "records": records,
            "tables": [
                (name, lines)
                for table, name in TABLE_NAMES.items()
                if (lines := [_with_cargo(record) for record in records if record.table == table])
            ],
        }


def _with_cargo(record: Record) -> dict[str, Any]:
    """Only a departure's or an arrival's is checked against papers."""
    line, cells = summarised(record), record.cells
    is_call = cells.get("Event", "").lower() in ("departure", "arrival")
    cargo = [f"{name} {text}" for name, text in cells.items() if is_call and _CARGO.match(name)]
    return line | {"text": " · ".join([line["text"], *cargo])}


def sample_of(case: Case) -> Sample:
    if case.latest is None:
        raise ConflictError("The sample is drawn from a submitted report. Wait for the company to submit it.")
    return Sample(case, case.latest)


@transaction.atomic
def tick(case: Case, number: int, *, revision: int, is_agreed: bool, note: str = "") -> Tick:
    """`number` is the voyage's in that revision."""
    case.require_verifier()
    sample = sample_of(case.locked())
    if revision != sample.revision.number:
        raise ConflictError(f"The latest revision is now number {sample.revision.number}.")
    if not is_agreed and not note.strip():
        raise RefusedError("Say what differs.", "note")
    voyage = sample.find(number).voyage
    values = {"voyage": voyage.key, "basis": sample.basis(voyage), "is_agreed": is_agreed}
    return Tick.objects.create(**case.where, **values, reason=note.strip(), by=case.user)
