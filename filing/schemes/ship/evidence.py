"""The records that go into a ship's pack: as few of the company's other years as give the same figures."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from django.db.models import Max, Q

from fleet.clock import aware, naive, year_start
from fleet.models import Responsibility
from mrv.evidence.boundary import cited_places
from mrv.evidence.comparing import differences
from mrv.records import schema
from mrv.records.folder import read_files
from mrv.records.parsing.tank_sheets import table_paths
from mrv.report import Report, make_report
from mrv.times import moment
from voyages.exports.services import attachment_files, history_files, setup_history
from voyages.models import Record, RecordVersion
from voyages.store.calculation import NO_REPORT, draft_for, report_for
from voyages.store.drafts import Draft
from voyages.store.visibility import company_attachments, company_records, running_at

_MARGINS = (timedelta(days=60), timedelta(days=400))


@dataclass(frozen=True)
class Evidence:
    report: Report  # what these records give, with the findings that the company has seen
    draft: Draft
    chosen: Q  # among the company's records. The draft has the boundary readings too
    cited: list[int]  # the records outside the period that the figures rest on
    last_change: int

    def folder(self, responsibility: Responsibility) -> dict[str, bytes]:
        ship = responsibility.ship
        papers = attachment_files(ship, self.chosen, company_attachments(responsibility))
        papers |= history_files(ship, self.chosen)
        return self.draft.as_files() | papers | setup_history(responsibility)


def gather_evidence(responsibility: Responsibility, year: int) -> Evidence:
    """Raises one of NO_REPORT."""
    ship, whole = responsibility.ship, report_for(responsibility, year)
    last_change = RecordVersion.objects.filter(record__ship=ship).aggregate(last=Max("id"))["last"] or 0
    cited, wanted = _cited_outside(responsibility, whole), whole.figures()
    for chosen in _choices(ship.pk, whole, [naive(record.time) for record in cited]):
        draft = draft_for(responsibility, year, only=chosen)
        # Any other file of the set-up may hold anything.
        draft.digests = {path: draft.digests[path] for path in sorted(table_paths(draft.settings))}
        with suppress(*NO_REPORT):
            report = make_report(read_files(draft.as_files()), whole.period, with_checks=False)
            report = replace(report, findings=whole.findings)
            if not differences(wanted, report.figures(), is_same_program=True) and _is_as_sure(report, whole):
                break
    chosen &= company_records(responsibility)
    return Evidence(replace(report, findings=whole.findings), draft, chosen, [own.pk for own in cited], last_change)


def _is_as_sure(report: Report, whole: Report) -> bool:
    """Records that are cut short may leave a decision without its stay, or raise a question that the rest settles."""
    if report.decisions != whole.decisions:
        return False
    return {question.key for question in report.questions} == {question.key for question in whole.questions}


def _cited_outside(responsibility: Responsibility, report: Report) -> list[Record]:
    period, rows = report.period, cited_places(report)
    outside = responsibility.ship.records.exclude(time__range=(aware(period.start), aware(period.end)))
    places = outside.values_list("pk", "file__name", "row").iterator()
    return list(outside.filter(pk__in=[pk for pk, file, row in places if (file, row) in rows]))


def _choices(ship_id: int, report: Report, cited: list[datetime]) -> Iterator[Q]:
    """Ever wider, and at last all that are the company's."""
    period, ledger = report.period, report.ledger
    start, end = min([period.start, *cited]), max([period.end, *cited])
    times = ledger.events.time.to_numpy()
    stays = ledger.stays.assign(start=times[ledger.stays["first"]], end=times[ledger.stays["last"]])
    stays = stays[(stays.end >= start) & (stays.start <= end)]
    voyages = ledger.voyages[ledger.voyages.end >= start][:1].index.union(
        ledger.voyages[ledger.voyages.start <= end][-1:].index
    )
    neighbours = ledger.voyages[ledger.voyages.index.isin([n + step for n in voyages for step in (-1, 0, 1)])]
    explanations = Q(table=schema.EXPLANATIONS.name)
    own_explanations = Q(time__gte=year_start(report.year), time__lt=year_start(report.year + 1))

    def between(*times: object, margin: timedelta = timedelta()) -> Q:
        all_times = [start, end, *map(moment, times)]
        since = aware(min(all_times) - margin)
        within = Q(time__range=(since, aware(max(all_times) + margin))) | running_at(ship_id, since)
        return (within & ~explanations) | (explanations & own_explanations)

    yield between(*stays.start, *stays.end)
    yield between(*neighbours.start, *neighbours.end)
    for margin in _MARGINS:
        yield between(margin=margin) | Q(table=schema.BUNKERS.name, time__lte=aware(end))
    yield Q()
