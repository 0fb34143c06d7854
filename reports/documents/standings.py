"""How far each regime's figures can be trusted, in the words that pages, documents and the terminal share."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from mrv.blocks import Block, Cell, Part
from mrv.doubt.questions import Level, Standing
from mrv.law.ports import port_name
from mrv.regimes.calculation import regime_titles
from mrv.report import Report
from mrv.wording import Number

Standings = Mapping[str, Standing]  # by the regime's key in report.json
VERDICTS = {
    Level.SOUND: "Standing: sound.",
    Level.DOUBTFUL: "These figures are doubtful.",
    Level.UNUSABLE: "These figures are unusable. Do not file them or pass them on.",
}
_WORST_FIRST = (Level.UNUSABLE, Level.DOUBTFUL, Level.SOUND)
_MEANING = (
    "Sound: no open question can move the figures. Doubtful: they rest on a guess that nobody has confirmed. "
    "Unusable: the records cannot carry them."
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
        return Level.DOUBTFUL if self.doubtful else Level.SOUND

    @property
    def words(self) -> str:
        """Empty if there is none."""
        counts = {Level.UNUSABLE: self.unusable, Level.DOUBTFUL: self.doubtful}
        named = [f"{count} {level} {'ship' if count == 1 else 'ships'}" for level, count in counts.items() if count]
        return f"includes {' and '.join(named)}" if named else ""


def standings_in(written: Mapping[str, Any]) -> dict[str, Standing]:
    """From report.json. A report that was submitted with the first release has none."""
    levels = written.get("standing", {})
    return {regime: Standing(Level(level), written["standing_reasons"][regime]) for regime, level in levels.items()}


def worst(standings: Iterable[Standing]) -> Standing:
    return min(standings, key=lambda standing: _WORST_FIRST.index(standing.level))


def sentence(standing: Standing) -> str:
    return f"{VERDICTS[standing.level]} {standing.reason}"


def levels_words(standings: Standings) -> str:
    """Such as "unusable in CII; doubtful in EU MRV, EU ETS; otherwise sound"."""
    titles, phrases = regime_titles(), []
    for level in (Level.UNUSABLE, Level.DOUBTFUL):
        if named := [titles[regime] for regime, standing in standings.items() if standing.level is level]:
            phrases.append(f"{level} in {', '.join(named)}")
    if not phrases:
        return "sound" if standings else "none, because no regime applies"
    if any(standing.level is Level.SOUND for standing in standings.values()):
        phrases.append("otherwise sound")
    return "; ".join(phrases)


def with_standing(part: Part, standing: Standing | None) -> Part:
    """A sound part is left as it is."""
    if standing is None or standing.level is Level.SOUND:
        return part
    return replace(part, caution=sentence(standing), is_unusable=standing.level is Level.UNUSABLE)


def standing_blocks(report: Report) -> list[Block]:
    """Each regime's standing, the open questions, and the office's decisions."""
    titles = regime_titles()
    rows = [(standing.reason, titles[regime], standing.level.value) for regime, standing in report.standings.items()]
    return [
        Block("Standing of the figures", rows, ("Reason", "Regime", "Standing"), _MEANING),
        _questions(report),
        _decisions(report),
    ]


def _questions(report: Report) -> Block:
    if not report.questions:
        return Block("Open questions", [], note="None.")
    titles, rows = regime_titles(), list[tuple[Cell, ...]]()
    for question in report.questions:
        text = f"{question.text} ({question.place})" if question.place else question.text
        regimes = ", ".join(titles[regime] for regime in question.regimes)
        at_stake = Number(question.at_stake_t, 1) if question.at_stake_t else None
        rows.append((text, regimes, question.level.value, at_stake))
    note = "At stake are tonnes of CO₂ or allowances, whichever is more. It is empty where no such amount is known."
    return Block("Open questions", rows, ("Question", "Regimes", "Makes them", "At stake (t)"), note)


def _decisions(report: Report) -> Block:
    title = "The office's decisions on stays"
    if not report.decisions:
        return Block(title, [], note="None.")
    rows = []
    for decision in report.decisions:
        port = port_name(decision.stay_port) or decision.stay_port
        stay = ", ".join(filter(None, (port, f"{decision.stay_time:%Y-%m-%d %H:%M}")))
        rows.append((f"{stay}: {decision.sentence}", decision.reason, decision.decided_by, decision.decided_at))
    return Block(title, rows, ("Decision", "Why", "Who", "When (UTC)"))
