"""The emissions report as a page to print."""

from typing import Any

import numpy as np

from mrv.blocks import Block, Cell, Part
from mrv.doubt.questions import Level
from mrv.explanations import remarks_by_place
from mrv.findings import Finding
from mrv.findings.wording import amount
from mrv.regimes.calculation import MRV
from mrv.regimes.common.account import Account
from mrv.regimes.registry import regimes
from mrv.report import Report
from mrv.thresholds import not_default
from mrv.times import moment
from mrv.wording import Number, words
from reports.documents.charts import charts
from reports.documents.charts.series import co2_by_month
from reports.documents.emissions.parts import Issue, report_parts
from reports.documents.emissions.regime_parts import APART
from reports.documents.maps.drawing import voyage_map
from reports.documents.printing import document_html
from reports.documents.standings import VERDICTS, levels_words, standing_blocks, with_standing
from reports.documents.wording import (
    NOT_APPLICABLE,
    category_names,
    finding_details,
    findings_words,
    period_words,
    title,
    voyage_count,
)

_VOYAGES = "Voyages in scope"
_NOTE = (
    "The parts follow the template of Implementing Regulation (EU) 2023/2449 in subject, not field for field. "
    "Figures are rounded for display only."
)


def report_html(report: Report, issue: Issue | None = None) -> str:
    annexes = [(_VOYAGES, [_voyages(report)] if report.mrv else []), ("Findings", [_findings(report)])]
    annexes.append(("Thresholds that are not the defaults", [_thresholds(report)]))
    annexes = [(name, blocks) for name, blocks in annexes if blocks and blocks[0].rows]
    if report.questions or report.decisions:
        annexes.append(("Standing, questions and decisions", standing_blocks(report)))
    every = report_parts(report, issue, report.standings)
    parts, others = [part for part in every if part.letter], [part for part in every if not part.letter]
    drawn, map_part = voyage_map(report), Part("", "Map of the voyages", [], starts_page=True)
    if drawn:
        parts.append(map_part)
    for number, (name, blocks) in enumerate(annexes, start=1):
        annex = Part("", f"Annex {number}. {name}", blocks, starts_page=number == 1 and not drawn)
        parts.append(with_standing(annex, report.standings[MRV]) if name == _VOYAGES else annex)
    return document_html(
        [*parts, *others],
        "documents/emissions_report.html",
        title=title(report) + (f", revision {issue.revision}" if issue and issue.revision else ""),
        subject=report.ship.name,
        imo=str(report.ship.imo),
        details=f"IMO {report.ship.imo} · {words(report.ship.type)} · {period_words(report.period)}",
        law="Regulation (EU) 2015/757",
        note=_NOTE,
        has_contents=True,
        apart={"from": others[0], "title": APART},
        footer=f"Evidence pack {issue.fingerprint}" if issue else "",
        not_covered=report.not_covered.get("mrv"),
        findings=findings_words(report),
        standings=levels_words(report.standings),
        map=drawn,
        map_part=map_part,
        **(_summary(report, report.account, report.mrv) if report.account and report.mrv else {}),
    )


def _summary(report: Report, account: Account, figures: dict[str, Any]) -> dict[str, Any]:
    per_nm_kg = figures["indicators"]["per_nm"]["co2_kg"]
    count = voyage_count(figures)
    second = (
        ("CO₂ equivalent", Number(figures["co2eq_t"]["total"]), "t") if figures["co2eq_t"] else ("Voyages", count, "")
    )
    tiles = [
        ("CO₂", Number(figures["co2_t"]["total"]), "t"),
        second,
        ("Fuel", Number(figures["fuel_by_category_t"]["total"]), "t"),
        ("Distance", Number(figures["distance_nm"], 0), "nm"),
        ("Time at sea", Number(figures["time_at_sea_h"], 0), "h"),
        ("CO₂ per distance", NOT_APPLICABLE, "")
        if per_nm_kg is None
        else ("CO₂ per distance", Number(per_nm_kg), "kg/nm"),
    ]
    names = category_names(report)
    by_category = [(names[key], figures["co2_t"][key], key) for key in charts.COLOURS]
    drawn = [("CO₂ by category", charts.bars("CO₂ by category", by_category))]
    if not account.exemption.applied:  # a schedule does not say when its voyages were made
        drawn.append(
            ("CO₂ by month (t), in the colours above", charts.stacked_columns("CO₂ by month", *co2_by_month(account)))
        )
    estimates = figures["estimates"]
    filed = [own for own in regimes() if own.letter and own.key in report.outcomes]
    standing = report.standings[MRV]
    if standing.level is Level.UNUSABLE:
        drawn = []  # a chart cannot be struck out
    elif standing.level is Level.DOUBTFUL:
        drawn = drawn[:1]  # the reason takes the second chart's room on the page
    return {
        "standing": standing,
        "verdict": VERDICTS[standing.level],
        "tiles": [{"name": name, "value": str(value), "unit": unit} for name, value, unit in tiles],
        "charts": [{"title": name, "svg": svg} for name, svg in drawn],
        "voyages": str(count),
        "headlines": [
            (regime.title, *line, report.standings[regime.key].level)
            for regime in filed
            for line in report.outcomes[regime.key].headlines
        ],
        "fuels": "; ".join(f"{code} {Number(tonnes)}\u00a0t" for code, tonnes in figures["fuel_t"].items()) or "none",
        "estimates": f"{Number(estimates['fuel_t'])} t of the fuel" if estimates["entries"] else "none of the fuel",
    }


def _voyages(report: Report) -> Block:
    assert report.account
    voyages, scheduled = report.account.reported_voyages.as_frame(), report.account.exemption.applied
    rows = [
        (
            row.origin or "?",
            row.destination or "?",
            *([Number(row.count, 0)] if scheduled else [_time(row.departure), _time(row.arrival)]),
            words(row.category) + " *" * row.has_gap,
            Number(row.voyage_nm, 1),
            Number(row.sea_h, 1),
            Number(row.tonnes),
            Number(row.co2_t),
        )
        for row in voyages.itertuples()
    ]
    when = ("Voyages",) if scheduled else ("Departure (UTC)", "Arrival (UTC)")
    sums = [
        Number(voyages[name].sum(), decimals)
        for name, decimals in (("voyage_nm", 1), ("sea_h", 1), ("tonnes", 2), ("co2_t", 2))
    ]
    total = [("Total", *[None] * (len(when) + 2), *sums)] if rows else []
    note = "Each voyage's part in this report; port stays are not included." + " * With a data gap." * bool(
        voyages.has_gap.any()
    )
    heads = ("From", "To", *when, "Category", "Distance (nm)", "At sea (h)", "Fuel (t)", "CO₂ (t)")
    return Block("", [*rows, *total], heads, note, has_total=True)


def _time(time: Any) -> Cell:
    return "not recorded" if np.isnat(time.to_datetime64()) else moment(time)


def _findings(report: Report) -> Block:
    remarks = remarks_by_place(report.ledger.records)

    def text(finding: Finding) -> str:
        details, remark = finding_details(finding), remarks.get(finding.place)
        parts = (
            finding.message,
            f"({finding.place})" if finding.place else "",
            details and f"{details}.",
            remark and f"Ship's remark: “{remark}”",
            finding.explanation and f"Explained: “{finding.explanation}”",
        )
        return " ".join(filter(None, parts))

    rows = [(finding.time, finding.severity.capitalize(), text(finding)) for finding in report.findings]
    return Block("", rows, ("Time (UTC)", "Severity", "Finding"))


def _thresholds(report: Report) -> Block:
    rows = [
        (own.name, amount(own.value), amount(own.default), own.description) for own in not_default(report.ship.checks)
    ]
    return Block("", rows, ("Threshold", "This ship", "Default", "Meaning"))
