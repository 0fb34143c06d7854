"""Writes docs/reference/checks.md from the catalogue of checks. Run it after you change the catalogue."""

from pathlib import Path

from mrv.findings import catalogue
from mrv.findings.check import Check, OnBoard, Weight
from mrv.records.settings.thresholds import Thresholds

PAGE = Path(__file__).parent.parent / "docs" / "reference" / "checks.md"

_INTRODUCTION = """\
# List of checks

<!-- scripts/write_checks_reference.py writes this page from mrv/findings/catalogue. Do not edit it by hand. -->

An **error** cannot be right, a **warning** is probably wrong, and a **note** says what was assumed.

*Standing* is what an unexplained error or warning usually does to the regimes that it affects. *On board* says where
the form does something else than ask for a remark. The thresholds are keys of `[checks]` in `ship.toml`, with their
defaults.
"""
_HEADS = ("Check", "Name on the pages", "Level", "What it finds", "What to do", "Standing", "On board", "Thresholds")
_STANDINGS = {
    Weight.SUSPECT: "doubtful if much is at stake",
    Weight.GUESS: "doubtful",
    Weight.IMPOSSIBLE: "unusable",
    Weight.LACKING: "unusable, even if explained",
}
_ON_BOARD = {
    OnBoard.ASK_FOR_REMARK: "",
    OnBoard.REFUSE: "refused if one cell is to blame",
    OnBoard.WAIT: "not shown, as the next record may answer it",
    OnBoard.LEAVE_TO_OFFICE: "left to the office",
}


def page_text() -> str:
    """Return the whole page, with one table for each subject of the catalogue."""
    lines = [_INTRODUCTION]
    for subject in catalogue.SUBJECTS:
        heading = str(subject.__doc__).splitlines()[0].rstrip(".")
        lines += [f"## {heading}", "", _table_row(*_HEADS), "|---" * len(_HEADS) + "|"]
        lines += [_check_row(check) for check in catalogue.checks_of(subject)]
        lines.append("")
    return "\n".join(lines)


def _table_row(*cells: str) -> str:
    return f"| {' | '.join(cells)} |"


def _check_row(check: Check) -> str:
    defaults = Thresholds()
    thresholds = [f"`{name}` {getattr(defaults, name):g}" for name in check.thresholds]
    return _table_row(
        f"`{check.id}`",
        check.label,
        ", ".join(check.severities),
        check.description,
        check.hint,
        _standing(check),
        _ON_BOARD[check.on_board],
        ", ".join(thresholds),
    )


def _standing(check: Check) -> str:
    if check.is_about_a_cell:
        return f"as an error: {_STANDINGS[Weight.IMPOSSIBLE]}"
    standings = []
    if check.doubt:
        standings.append(_STANDINGS[check.doubt.weight])
    if check.doubt_if_error:
        standings.append(f"as an error: {_STANDINGS[check.doubt_if_error.weight]}")
    return "; ".join(standings)


if __name__ == "__main__":
    PAGE.write_text(page_text(), encoding="utf-8")
