"""What the command shows: its progress, and a short summary."""

import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from rich.console import Console
from rich.table import Table

from mrv.doubt.questions import Level
from mrv.errors import printable
from mrv.regimes.calculation import MRV
from mrv.regimes.registry import regimes
from mrv.report import Report
from mrv.times import spoken
from mrv.wording import Number
from reports.documents.standings import levels_words, sentence, worst
from reports.documents.wording import (
    GAS_NAMES,
    category_names,
    finding_details,
    findings_words,
    period_words,
    title,
    voyage_count,
)

_FINDINGS_SHOWN = 5
_STYLES = {Level.DOUBTFUL: "yellow", Level.UNUSABLE: "bold red"}


@contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    console = Console(stderr=True)
    if not console.is_terminal:
        yield lambda step: None
        return
    with console.status("") as status:
        yield status.update


def one_line(report: Report) -> str:
    carbon = f"{Number(report.mrv['co2_t']['total'])} t of CO₂" if report.mrv else "not covered by EU MRV"
    if report.mrv and report.standings[MRV].level is Level.UNUSABLE:
        carbon = "no usable figure of CO₂"
    line = f"{report.ship.name} (IMO {report.ship.imo}), {carbon}; findings: {findings_words(report)}"
    line += f"; standing: {levels_words(report.standings)}"
    if report.questions:
        line += f". {worst(report.standings.values()).reason}"
    return " ".join(line.splitlines())


def summary(report: Report, paths: list[Path], *, colour: bool) -> str:
    text = io.StringIO()
    console = Console(file=text, force_terminal=colour, markup=False, emoji=False, highlight=False, soft_wrap=True)
    console.print(printable(f"{report.ship.name} (IMO {report.ship.imo}): {title(report).lower()}"), style="bold")
    if report.is_partial:
        console.print(period_words(report.period))
    if (figures := report.mrv) is None:
        console.print(report.not_covered["mrv"])
    else:
        standing = report.standings[MRV]
        if standing.level is not Level.SOUND:
            console.print(printable(sentence(standing)), style=_STYLES[standing.level])
        columns = {
            "fuel_t": figures["fuel_by_category_t"],
            **{gas: figures[gas] for gas in ("co2_t", "co2eq_t") if figures[gas]},
        }
        table = Table("", box=None, padding=(0, 0, 0, 2))
        for name in columns:
            table.add_column(f"{GAS_NAMES[name]} (t)", justify="right")
        mark = [] if standing.level is Level.SOUND else [standing.level.value]
        for key, name in {**category_names(report), "total": "Total"}.items():
            cells = (str(Number(column[key])) for column in columns.values())
            table.add_row("  " * (key == "at_berth") + name, *cells, *mark, style="bold" if key == "total" else None)
        console.print(table, soft_wrap=False)
        count = voyage_count(figures)
        console.print(
            f"Voyages: {count}, {Number(figures['distance_nm'], 0)} nm, {Number(figures['time_at_sea_h'], 0)} h at sea"
        )
        if figures["estimates"]["entries"]:
            console.print(f"Estimated: {Number(figures['estimates']['fuel_t'])} t of the fuel", style="yellow")
    _regimes(console, report)
    console.print(f"Standing: {levels_words(report.standings)}")
    console.print(f"Findings: {findings_words(report)}")
    alarms = [finding for finding in report.findings if finding.severity != "note"]
    alarms.sort(key=lambda f: (bool(f.explanation), f.severity != "error", -f.at_stake_t))
    for finding in alarms[:_FINDINGS_SHOWN]:
        where = ", ".join(filter(None, (spoken(finding.time) if finding.time else "", str(finding.place))))
        line = f"  {where}{': ' * bool(where)}{finding.message}"
        style = None if finding.explanation else "red" if finding.severity == "error" else "yellow"
        console.print(printable(line), style=style)
        for more in filter(
            None, (finding_details(finding), finding.explanation and f"Explained: {finding.explanation}")
        ):
            console.print(printable(f"    {' '.join(more.splitlines())}"))
    if len(alarms) > _FINDINGS_SHOWN:
        console.print(f"  and {len(alarms) - _FINDINGS_SHOWN} more in the report")
    console.print(printable(f"Written: {', '.join(map(str, paths))}"))
    return text.getvalue()


def _reason(reason: str, regime: str, said: dict[str, str]) -> str:
    """Each reason is printed once. `said` has the regime that it was first printed for."""
    first = said.setdefault(reason, regime)
    return reason if first == regime else f"For the same reason as {first}."


def _regimes(console: Console, report: Report) -> None:
    """Headlines only: the tables take time that a run for JSON alone should not spend."""
    table = Table(box=None, padding=(0, 0, 0, 2), show_header=False)
    said = {report.standings[MRV].reason: "EU MRV"} if report.mrv else {}
    for regime in regimes():
        outcome = report.outcomes.get(regime.key)
        lines = [f"{name}: {value}" for name, value in outcome.headlines] if outcome else []
        standing = report.standings.get(regime.key)
        if standing and standing.level is not Level.SOUND:
            lines = [*(f"{line} ({standing.level})" for line in lines), _reason(standing.reason, regime.title, said)]
        table.add_row(regime.title, printable("\n".join(lines) or report.not_covered.get(regime.key, "")))
    console.print("Regimes:")
    console.print(table, soft_wrap=False)
