"""The words and number formats that terminal, PDF and workbook share."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime

from mrv.blocks import Cell
from mrv.doubt.groups import MOST_SINGLE_FINDINGS
from mrv.findings import Finding
from mrv.findings.wording import values_words
from mrv.regimes.eu_mrv.breakdown import Selection
from mrv.regimes.eu_mrv.section import ByCategory, MrvSection
from mrv.report import Report
from mrv.times import Period, spoken
from mrv.wording import Number, counted

NOT_APPLICABLE = "not applicable"
NOT_REPORTED = "not reported"
GAS_NAMES = {"fuel_t": "Fuel", "co2_t": "CO₂", "ch4_t": "CH₄", "n2o_t": "N₂O", "co2eq_t": "CO₂e"}
WORK_UNITS = {"mass": "t·nm", "deadweight": "dwt carried·nm", "volume": "m³·nm", "passengers": "passenger·nm"}


@dataclass(frozen=True)
class Figure(Number):
    """A number that the reader can click on a page, to see the rows behind it."""

    opens: Selection = field(default_factory=Selection)


def number_cell(value: float | None, decimals: int, otherwise: str) -> Cell:
    if value is None:
        return otherwise
    return Number(value, decimals)


def figure_cell(value: float | None, decimals: int, quantity: str, otherwise: str = NOT_REPORTED, **which: str) -> Cell:
    """Return a cell that opens the figure. `quantity` and `which` are the fields of its `Selection`."""
    if value is None:
        return otherwise
    return Figure(value, decimals, Selection(quantity, **which))


def fuel_and_gases(section: MrvSection) -> dict[str, ByCategory]:
    """Return the totals of fuel and of each gas that the year reports, by their keys in GAS_NAMES."""
    totals = {
        "fuel_t": section["fuel_by_category_t"],
        "co2_t": section["co2_t"],
        "ch4_t": section["ch4_t"],
        "n2o_t": section["n2o_t"],
        "co2eq_t": section["co2eq_t"],
    }
    return {quantity: by_category for quantity, by_category in totals.items() if by_category}


def in_category(totals: ByCategory, category: str) -> float:
    return {
        "total": totals["total"],
        "between": totals["between"],
        "departing": totals["departing"],
        "arriving": totals["arriving"],
        "in_port": totals["in_port"],
        "at_berth": totals["at_berth"],
    }[category]


def gas_decimals(column: str) -> int:
    return 4 if column in ("ch4_t", "n2o_t") else 2


def category_names(report: Report) -> dict[str, str]:
    """Return the name of each category in the report's year.

    Through 2023 the law called all time in port "at berth".
    """
    names = {
        "between": "Between EEA ports",
        "departing": "Departing from an EEA port",
        "arriving": "Arriving at an EEA port",
    }
    if report.account and report.account.law.value("eu_mrv.berth_apart_from_port", report.period.start.date()):
        return names | {"in_port": "Within EEA ports", "at_berth": "of which at berth"}
    return names | {"in_port": "At berth in EEA ports"}


def title(report: Report) -> str:
    if report.is_partial:
        return f"Partial emissions report {report.year}"
    return f"Emissions report {report.year}"


def period_words(period: Period) -> str:
    start, end = period.start, period.end
    if start.time() == end.time() == datetime.min.time():
        return f"{start.day} {start:%B %Y} to {period.last_day.day} {period.last_day:%B %Y}"
    return f"{spoken(start)} to {spoken(end)} UTC"


def voyage_count(section: MrvSection) -> Number:
    scheduled_count = sum(route["voyages"] for route in section["routes"])
    return Number(scheduled_count or len(section["voyages"]), 0)


def findings_words(report: Report) -> str:
    """Count the findings in words, such as "1 error, 2 warnings (1 explained)"."""
    counts: Counter[str] = Counter(finding.severity for finding in report.findings)
    phrases = [counted(counts[severity], severity) for severity in ("error", "warning", "note") if counts[severity]]
    words = ", ".join(phrases) or "none"
    explained_count = sum(bool(finding.explanation) for finding in report.findings)
    if explained_count:
        words += f" ({explained_count} explained)"
    group_sizes = [finding.count for finding in report.findings if finding.group]
    if group_sizes:
        words += f", with {Number(sum(group_sizes), 0)} repeats in {counted(len(group_sizes), 'group')}"
    return words


def groups_note(report: Report) -> str:
    """Say where the members of the report's groups of findings are listed. It is empty if there is no group."""
    if not any(finding.group for finding in report.findings):
        return ""
    return (
        f"More than {MOST_SINGLE_FINDINGS} findings of one kind are shown as one, with their tonnes added up. "
        "Each is listed on the report's page of findings, in the evidence pack's results/findings.csv, and by "
        "“mrv report --all-findings”."
    )


def most_urgent_first(findings: Iterable[Finding]) -> list[Finding]:
    """Sort findings: notes last, the open ones before the explained, errors first, and then by what is at stake."""

    def rank(finding: Finding) -> tuple[bool, bool, bool, float]:
        return finding.severity == "note", bool(finding.explanation), finding.severity != "error", -finding.at_stake_t

    return sorted(findings, key=rank)


def finding_details(finding: Finding) -> str:
    """Return the finding's values and the tonnes at stake, or an empty text if it has neither."""
    at_stake = f"{Number(finding.at_stake_t, 1)} t at stake" if finding.at_stake_t else ""
    return "; ".join(filter(None, (values_words(finding), at_stake)))
