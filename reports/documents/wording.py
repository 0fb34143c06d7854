"""The words and number formats that terminal, PDF and workbook share."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import datetime

from mrv.findings import Finding
from mrv.findings.wording import values_words
from mrv.regimes.eu_mrv.breakdown import Selection
from mrv.regimes.eu_mrv.section import MrvSection
from mrv.report import Report
from mrv.times import Period, spoken
from mrv.wording import Number

NOT_APPLICABLE = "not applicable"
GAS_NAMES = {"fuel_t": "Fuel", "co2_t": "CO₂", "ch4_t": "CH₄", "n2o_t": "N₂O", "co2eq_t": "CO₂e"}
WORK_UNITS = {"mass": "t·nm", "deadweight": "dwt carried·nm", "volume": "m³·nm", "passengers": "passenger·nm"}


@dataclass(frozen=True)
class Figure(Number):
    """A number that a page opens down to its rows."""

    opens: Selection = field(default_factory=Selection)


def gas_decimals(column: str) -> int:
    return 4 if column in ("ch4_t", "n2o_t") else 2


def category_names(report: Report) -> dict[str, str]:
    """Through 2023 the law called all time in port "at berth"."""
    names = {
        "between": "Between EEA ports",
        "departing": "Departing from an EEA port",
        "arriving": "Arriving at an EEA port",
    }
    if report.account and report.account.law.value("eu_mrv.berth_apart_from_port", report.period.start.date()):
        return names | {"in_port": "Within EEA ports", "at_berth": "of which at berth"}
    return names | {"in_port": "At berth in EEA ports"}


def title(report: Report) -> str:
    return f"{'Partial emissions' if report.is_partial else 'Emissions'} report {report.year}"


def period_words(period: Period) -> str:
    start, end = period.start, period.end
    if start.time() == end.time() == datetime.min.time():
        return f"{start.day} {start:%B %Y} to {period.last_day.day} {period.last_day:%B %Y}"
    return f"{spoken(start)} to {spoken(end)} UTC"


def voyage_count(figures: MrvSection) -> Number:
    return Number(sum(route["voyages"] for route in figures["routes"]) or len(figures["voyages"]), 0)


def findings_words(report: Report) -> str:
    counts: Counter[str] = Counter(finding.severity for finding in report.findings)
    named = [f"{n} {severity}{'s' * (n > 1)}" for severity in ("error", "warning", "note") if (n := counts[severity])]
    explained = sum(bool(finding.explanation) for finding in report.findings)
    return (", ".join(named) or "none") + f" ({explained} explained)" * bool(explained)


def finding_details(finding: Finding) -> str:
    """Its values and the tonnes at stake, or empty."""
    at_stake = f"{Number(finding.at_stake_t, 1)} t at stake" if finding.at_stake_t else ""
    return "; ".join(filter(None, (values_words(finding), at_stake)))
