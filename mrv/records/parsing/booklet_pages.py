"""The pages of a yard's sounding booklet in one sheet, under or beside one another, and what their heads say."""

import csv
import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from mrv.records import units
from mrv.records.formats.sheets import Sheet
from mrv.records.notation.quantities import split_quantity

_GAUGE = re.compile(r"(?:observed |measured |tank )?(sounding|sound|ullage)s?(?: depth| level)?(?: in)?(?: (m))?")
_NUMBER = re.compile(r"[+−-]?[.,]?\d[\d.,' ]*")
_SIZE = re.compile(r"(?<![\w.,])([+-]?) ?(\d*[.,]?\d+)(?![\d.,])")
_WORDS_BESIDE_A_SIZE = re.compile(
    r"\b(trim|list|heel|by|the|to|at|corr\w*|vol\w*|stern|aft|head|bow|fwd|fore|forward|port|stbd|starboard|[psaf]"
    r"|m|deg\w*|cm|mm|m3)\b|\W"
)
_SIDES = {
    "trim": {"stern": r"\b(stern|aft)\b|(^|[\dm] ?)a$", "head": r"\b(head|bow|fwd|fore|forward)\b|(^|[\dm] ?)f$"},
    "list": {"starboard": r"\b(stbd|starboard)\b|(^|[\d°] ?)s$|^s ?\d", "port": r"\bport\b|(^|[\d°] ?)p$|^p ?\d"},
}
_KINDS = {"trim": r"\btrim", "list": r"\b(list|heel)|°|\bdeg"}
_NO_SIDE = re.compile(r"\b(tank|tk|positive|negative|plus|minus)\b|[(=] ?[+-]|[+-] ?[)=:]")
_UNIT = r"(?<![a-z])(cm|mm|m3|cbm|cu\.? ?m|litres?|liters?)\b"
SUBTRACTED = re.compile(r"subtract|deduct", re.IGNORECASE)


class PageColumn(NamedTuple):
    position: int
    words: tuple[str, ...]  # its head, and then what stands over that, from the nearest row upwards

    @property
    def head(self) -> str:
        return self.words[0]


@dataclass(frozen=True)
class Page:
    gauge: str  # Sounding_cm or Ullage_cm
    gauge_unit: str
    gauge_position: int
    header_row: int
    columns: tuple[PageColumn, ...]
    rows: list[list[str]]  # the rows of figures, of the sheet's whole width
    first_row: int
    separator: str


def plain_words(text: str) -> str:
    text = unicodedata.normalize("NFKC", text.replace("º", "°")).replace("−", "-").replace("_", " ")
    return " ".join(text.lower().split())


def _gauge_in(head: str) -> tuple[str, str]:
    """Return our column and the unit of a head such as "Sounding (m)"."""
    if not re.search("sound|ullage", head[:40], re.IGNORECASE):
        return "", ""
    words, unit = units.in_words(head)
    match = _GAUGE.fullmatch(words)
    if match is None:
        return "", ""
    return "Ullage_cm" if match[1] == "ullage" else "Sounding_cm", unit or match[2] or ""


def _is_figure(text: str) -> bool:
    return bool(_NUMBER.fullmatch(split_quantity(text)[0]))


def pages_of(sheet: Sheet) -> list[Page]:
    """Find each block of figures that has a column of soundings or ullages."""
    separators = [candidate.separator for candidate in sheet.header_candidates() if _has_gauge(candidate.header)]
    if not separators:
        return []
    rows = []
    with suppress(csv.Error):  # A broken row is named when the sheet is read as one table.
        rows = [[cell.strip() for cell in row] for _, row in replace(sheet, separator=separators[0]).rows()]
    width = max(map(len, rows), default=0)
    rows = [row + [""] * (width - len(row)) for row in rows]
    gauge_rows = [number for number, row in enumerate(rows) if _has_gauge(row)]
    pages: list[Page] = []
    top = 0
    for gauge_row, next_gauge_row in pairwise([*gauge_rows, len(rows)]):
        gauges = [position for position, head in enumerate(rows[gauge_row]) if _gauge_in(head)[0]]
        figure_rows = [
            number
            for number in range(gauge_row + 1, next_gauge_row)
            if any(_is_figure(rows[number][position]) for position in gauges)
        ]
        if not figure_rows:
            continue
        first, last = figure_rows[0], figure_rows[-1]
        starts = [position for position in gauges if position - 1 not in gauges]
        for start, end in pairwise([*starts, width]):
            gauge, unit = _gauge_in(rows[gauge_row][start])
            unit = unit or units.unit_named(rows[gauge_row + 1][start])
            positions = [position for position in range(start, end) if position not in gauges]
            positions = [position for position in positions if any(row[position] for row in rows[first : last + 1])]
            columns = tuple(_columns(rows[top:first], gauge_row - top, gauges, positions, start))
            pages.append(
                Page(gauge, unit, start, gauge_row + 1, columns, rows[first : last + 1], first + 1, separators[0])
            )
        top = last + 1
    return pages


def _has_gauge(row: list[str]) -> bool:
    return any(_gauge_in(head)[0] for head in row)


def _columns(
    above: list[list[str]], gauge_row: int, gauges: list[int], positions: list[int], start: int
) -> Iterator[PageColumn]:
    """Give each column the words over it. A word holds for the columns to its right, as a merged cell does."""
    for position in positions:
        words: list[str] = []
        units_under = []
        for number in reversed(range(len(above))):
            row = above[number]
            if not words:
                if units.unit_named(row[position]) and row[position].lower() != "f":
                    units_under.append(row[position])
                elif row[position]:
                    words.append(row[position])
                continue
            is_title = number < gauge_row
            to_the_left = [row[left] for left in range(position, start - 1, -1) if is_title or left not in gauges]
            words += [text for text in to_the_left if text][:1]
        words[1:1] = units_under
        yield PageColumn(position, tuple(words) or ("",))


def is_hydrostatic(head: str) -> bool:
    """Say whether a column is one that yards print for stability, such as the centre of gravity."""
    return bool(re.search(r"%|\b(fill\w*|[lvt]cg|i[xyt]|fsm|inertia|moment|weight|mass)\b", plain_words(head)))


def size_in(head: str) -> float | None:
    """Return the trim or list of a head such as "-0.5", "1 m by stern" or "Even keel", or None if it has none."""
    words = plain_words(head)
    if re.fullmatch(r"even ?keel|e\.? ?k\.?|upright", words):
        return 0.0
    sizes = list(_SIZE.finditer(words))
    if len(sizes) != 1 or _WORDS_BESIDE_A_SIZE.sub("", _SIZE.sub(" ", words)):
        return None
    return float(sizes[0][1] + sizes[0][2].replace(",", "."))


def kind_of(column: PageColumn) -> str:
    """Return "trim" or "list" by the nearest words that name either, or "" if they name both or there are none."""
    for words in map(plain_words, column.words):
        if kinds := [kind for kind, pattern in _KINDS.items() if re.search(pattern, words)]:
            return kinds[0] if len(kinds) == 1 else ""
        if re.search(r"\b(stern|keel)\b|\bby (the )?head", words):
            return "trim"
    return ""


def side_of(column: PageColumn, kind: str) -> str:
    """Return the side that the nearest words name. A tank's name, and a rule for the signs, name none."""
    for words in map(plain_words, column.words[:3]):
        sides = [side for side, pattern in _SIDES[kind].items() if re.search(pattern, words)]
        if sides:
            return sides[0] if len(sides) == 1 and not _NO_SIDE.search(words) else ""
    return ""


def is_correction(column: PageColumn) -> bool:
    """Say whether the nearest words that speak of either call the figures corrections, and not volumes."""
    for words in map(plain_words, column.words):
        if re.search(r"\bcorr(?!ected)|(trim|list|heel) cm\b", words):
            return True
        if re.search(r"\b(vol|capacit)", words):
            return False
    return False


def unit_of_figures(column: PageColumn) -> str:
    """Return the unit that the nearest words give for the figures, or "" if they leave it open."""
    for words in map(plain_words, column.words):
        # "Sounding in cm" is about the first column, and "correction to the sounding in cm" is about the figures.
        clauses = [
            clause
            for clause in re.split(r"[,;]", words)
            if not re.match(r"\W*(sounding|ullage)s?\W+(in )?[cm]m", clause)
        ]
        about_figures = [clause for clause in clauses if re.search("corr|vol|capacit", clause)]
        for candidates in (about_figures, clauses):
            if named := set(map(units.unit_named, re.findall(_UNIT, " ".join(candidates)))):
                return named.pop() if len(named) == 1 else ""
    return ""
