"""All that a verifier checks one sampled voyage against, on one page."""

import re
from operator import attrgetter
from typing import Any

import numpy as np
from django.db.models import Prefetch, prefetch_related_objects

from filing.sample.services import Sample
from fleet.models import Responsibility
from mrv.arrays import Indices, totals
from mrv.findings import Finding
from mrv.ledger.tracing import used_measurements
from mrv.records.labels import column_label
from mrv.regimes.common.account import Account
from mrv.report import Report
from mrv.verification.sample import Drawn, intervals_of
from reports.documents.wording import WORK_UNITS, most_urgent_first
from voyages.models import TABLE_NAMES, Record
from voyages.records.listing import summarised
from voyages.store.visibility import company_attachments, company_records

_MEASUREMENTS_SHOWN = 150
_FINDINGS_SHOWN = 25
_CARGO_COLUMN = re.compile("cargo_|passengers|deadweight_", re.IGNORECASE)


def voyage_context(sample: Sample, voyage: Drawn) -> dict[str, Any]:
    """Return the context of filing/voyage.html."""
    account, figures = sample.account, sample.figures(voyage)
    intervals = intervals_of(account, voyage.number)
    transport_work = []
    for name, value in figures.items():
        if name.startswith("work_"):
            transport_work.append((WORK_UNITS[name.removeprefix("work_")], value))
    findings, records = _findings_during(sample.report, voyage), sample.records(voyage)
    return {
        "figures": figures,
        "transport_work": transport_work,
        "fuels": _fuels(account, intervals),
        "measurements": _measurements(account, intervals),
        "measurement_count": len(used_measurements(account.ledger, intervals)),
        "findings": findings[:_FINDINGS_SHOWN],
        "finding_count": len(findings),
        "tables": records_by_table(records, sample.case.ship_responsibility),
        "listed_count": len(records),
        "record_count": len(sample.places(voyage)),
    }


def _fuels(account: Account, intervals: Indices) -> list[dict[str, Any]]:
    entries = account.entries.take(np.isin(account.entries.interval, intervals)).as_frame()
    sums = entries.groupby(["consumer", "fuel", "method", "estimate"], as_index=False)[["tonnes", "co2_t"]].sum()
    return sums.to_dict("records")


def _measurements(account: Account, intervals: Indices) -> list[dict[str, Any]]:
    """Return the measurements behind these intervals. Each has `share_t`, its fuel that belongs to them."""
    ledger = account.ledger
    parts, measurements = ledger.parts, ledger.measurements
    parts = parts.take(np.isin(parts.interval, intervals) & (parts.measurement >= 0))
    shares_t = totals(parts.measurement, parts.tonnes, len(measurements))
    shown = used_measurements(ledger, intervals)[:_MEASUREMENTS_SHOWN]
    return measurements.take(shown).as_frame().assign(share_t=shares_t[shown]).to_dict("records")


def _findings_during(report: Report, voyage: Drawn) -> list[Finding]:
    """Return the voyage's findings in order of time. If there are too many to show, the most urgent come first."""
    findings = []
    for finding in report.single_findings:
        if finding.time and voyage.start <= finding.time <= voyage.end:
            findings.append(finding)
    findings.sort(key=attrgetter("time"))
    if len(findings) > _FINDINGS_SHOWN:
        return most_urgent_first(findings)
    return findings


def records_by_table(records: list[Record], responsibility: Responsibility) -> list[tuple[str, list[dict[str, Any]]]]:
    """Return each table's name with its records. A record's `papers` are the attachments that the company sees."""
    visible_records = responsibility.ship.records.filter(company_records(responsibility))
    papers = company_attachments(responsibility).filter(withdrawn_at=None, record__in=visible_records)
    prefetch_related_objects(records, Prefetch("attachments", papers, "papers"))
    tables = []
    for table, name in TABLE_NAMES.items():
        if rows := [_summary_with_cargo(record) for record in records if record.table == table]:
            tables.append((name, rows))
    return tables


def _summary_with_cargo(record: Record) -> dict[str, Any]:
    """Summarise a record. The cargo is added for a departure or an arrival, where it is checked against papers."""
    summary = summarised(record)
    if record.cells.get("Event", "").lower() in ("departure", "arrival"):
        for column, text in record.cells.items():
            if _CARGO_COLUMN.match(column):
                summary["text"] += f" · {column_label(column)} {text}"
    return summary
