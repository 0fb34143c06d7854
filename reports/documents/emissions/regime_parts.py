"""Each regime's part of the documents."""

from collections.abc import Sequence

from mrv.blocks import Block, Cell, Part
from mrv.doubt.questions import Level, Standing
from mrv.projection import recorded_part
from mrv.regimes import Regime, regimes
from mrv.report import Report
from mrv.times import spoken
from reports.documents.standings import Standings, with_standing

APART = "Not part of the emissions report"
_FROM_THE_SAME = "These come from the same records as the emissions report, whose verification does not cover them."


def regime_part(report: Report, regime: Regime) -> Part:
    if (outcome := report.outcomes.get(regime.key)) is None:
        return Part(regime.letter, regime.title, [Block("", [], note=report.not_covered[regime.key])], False)
    return Part(regime.letter, regime.title, outcome.blocks(), starts_page=bool(regime.letter))


def lettered_parts(report: Report, standings: Standings) -> list[Part]:
    return [
        with_standing(regime_part(report, regime), standings.get(regime.key)) for regime in regimes() if regime.letter
    ]


def other_parts(report: Report, standings: Standings) -> list[Part]:
    """Their headlines, or why they have none, and then the tables of each that applies."""
    others = [regime for regime in regimes() if not regime.letter]
    rows = [row for regime in others for row in _headlines(report, regime, standings.get(regime.key))]
    headlines = Block("Headline figures", rows, ("Regime", "Figure", "Value", "Standing"), log_words(report))
    covered = [
        with_standing(regime_part(report, regime), standings.get(regime.key))
        for regime in others
        if regime.key in report.outcomes
    ]
    return [Part("", "Other regimes", [Block("", [], note=_FROM_THE_SAME), headlines]), *covered]


def _headlines(report: Report, regime: Regime, standing: Standing | None) -> list[tuple[Cell, ...]]:
    outcome = report.outcomes.get(regime.key)
    lines: Sequence[tuple[str, Cell]] = outcome.headlines if outcome else [(report.not_covered[regime.key], None)]
    level = standing.level.value if standing else None
    if level == Level.UNUSABLE:
        return [(regime.title, "No figure can be given. Its own part says why.", None, level)]
    return [(None if at else regime.title, *line, level) for at, line in enumerate(lines)]


def log_words(report: Report) -> str:
    """Empty if the log reaches both ends of the period."""
    recorded = recorded_part(report.ledger, report.period)
    if recorded is None:
        return f"There are no records in {report.year}, so the sums are empty."
    if recorded == report.period:
        return ""
    return f"The sums cover only the log's time, {spoken(recorded.start)} to {spoken(recorded.end)} UTC."
