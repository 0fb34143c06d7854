"""How far each regime's figures can be trusted, in the words that pages, documents and the terminal share."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from mrv.blocks import Block, Cell, Part
from mrv.doubt.questions import Level, Standing
from mrv.law.ports import port_label
from mrv.regimes.calculation import regime_titles
from mrv.report import Report
from mrv.wording import Number, counted

Standings = Mapping[str, Standing]  # by the regime's key in report.json
VERDICTS = {
    Level.SOUND: "Standing: sound.",
    Level.DOUBTFUL: "These figures are doubtful.",
    Level.UNUSABLE: "These figures are unusable. Do not file them or pass them on.",
}
_WORST_FIRST = (Level.UNUSABLE, Level.DOUBTFUL, Level.SOUND)
_MEANING = (
    "Sound: no open question can change the figures. Doubtful: they depend on a guess that nobody has confirmed. "
    "Unusable: the records are too incomplete or too faulty to give them."
)


@dataclass(frozen=True)
class ShipsInDoubt:
    """How many of the ships in a total have a figure that is not sound."""

    doubtful: int
    unusable: int

    @classmethod
    def among(cls, standings: Iterable[Standing | None]) -> "ShipsInDoubt":
        counts = Counter(standing.level for standing in standings if standing)
        return cls(counts[Level.DOUBTFUL], counts[Level.UNUSABLE])

    @property
    def level(self) -> Level:
        if self.unusable:
            return Level.UNUSABLE
        if self.doubtful:
            return Level.DOUBTFUL
        return Level.SOUND

    @property
    def words(self) -> str:
        """Return a note for a total, such as "includes 1 doubtful ship". It is empty if all ships are sound."""
        phrases = []
        if self.unusable:
            phrases.append(counted(self.unusable, "unusable ship"))
        if self.doubtful:
            phrases.append(counted(self.doubtful, "doubtful ship"))
        if not phrases:
            return ""
        return f"includes {' and '.join(phrases)}"


def standings_in(report_json: Mapping[str, Any]) -> dict[str, Standing]:
    """Read each regime's standing from report.json. A report that was submitted with the first release has none."""
    standings = {}
    for regime, level in report_json.get("standing", {}).items():
        standings[regime] = Standing(Level(level), report_json["standing_reasons"][regime])
    return standings


def worst(standings: Iterable[Standing]) -> Standing:
    return min(standings, key=lambda standing: _WORST_FIRST.index(standing.level))


def sentence(standing: Standing) -> str:
    return f"{VERDICTS[standing.level]} {standing.reason}"


def levels_words(standings: Standings) -> str:
    """Describe all standings in one line, such as "unusable in CII; doubtful in EU MRV, EU ETS; otherwise sound"."""
    if not standings:
        return "none, because no regime applies"
    titles = regime_titles()
    phrases = []
    for level in (Level.UNUSABLE, Level.DOUBTFUL):
        regime_names = [titles[regime] for regime, standing in standings.items() if standing.level is level]
        if regime_names:
            phrases.append(f"{level} in {', '.join(regime_names)}")
    if not phrases:
        return "sound"
    if any(standing.level is Level.SOUND for standing in standings.values()):
        phrases.append("otherwise sound")
    return "; ".join(phrases)


def with_standing(part: Part, standing: Standing | None) -> Part:
    """Add a caution to a part whose figures are doubtful or unusable."""
    if standing is None or standing.level is Level.SOUND:
        return part
    return replace(part, caution=sentence(standing), is_unusable=standing.level is Level.UNUSABLE)


def standing_blocks(report: Report, most_questions: int | None = None) -> list[Block]:
    """Return the tables of each regime's standing, the open questions and the office's decisions."""
    titles = regime_titles()
    rows = [(standing.reason, titles[regime], standing.level.value) for regime, standing in report.standings.items()]
    return [
        Block("Standing of the figures", rows, ("Reason", "Regime", "Standing"), _MEANING),
        _questions(report, most_questions),
        _decisions(report),
    ]


def _questions(report: Report, most: int | None) -> Block:
    if not report.questions:
        return Block("Open questions", [], note="None.")
    titles = regime_titles()
    rows: list[tuple[Cell, ...]] = []
    for question in report.questions[:most]:
        text = question.text
        if question.place:
            text += f" ({question.place})"
        regimes = ", ".join(titles[regime] for regime in question.regimes)
        at_stake = Number(question.at_stake_t, 1) if question.at_stake_t else None
        rows.append((text, regimes, question.level.value, at_stake))
    note = "“At stake” is in tonnes of CO₂ or in allowances, whichever is more. It is empty if that is not known."
    if len(rows) < len(report.questions):
        note = (
            f"These are the {len(rows)} most urgent of {len(report.questions)} questions. "
            f"The workbook and report.json list them all. {note}"
        )
    return Block("Open questions", rows, ("Question", "Regimes", "Standing", "At stake (t)"), note)


def _decisions(report: Report) -> Block:
    title = "The office's decisions on stays"
    if not report.decisions:
        return Block(title, [], note="None.")
    rows = []
    for decision in report.decisions:
        port = port_label(decision.stay_port)
        stay = ", ".join(filter(None, (port, f"{decision.stay_time:%Y-%m-%d %H:%M}")))
        rows.append((f"{stay}: {decision.sentence}", decision.reason, decision.decided_by, decision.decided_at))
    return Block(title, rows, ("Decision", "Why", "Who", "When (UTC)"))
