"""Which ship a cell, a title or a sheet's name stands for."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from difflib import SequenceMatcher
from pathlib import PurePath

from mrv.errors import quoted
from mrv.records.formats.sheets import Sheet
from mrv.records.notation.cells import has_its_check_digit
from mrv.records.parsing.words import consumer_named, may_name_fuel, plain_words
from mrv.records.settings.ship import Ship

OTHER_SHIP = 0  # This stands for the number of a ship that is only known not to be ours.
SHIP_HEAD = re.compile(
    r"(name of (the )?)?(vessel|ship|vsl|schiff|schip|navire|buque|nave)( ?s)?( ?name| code| id)?|m ?v"
)
_PREFIX = r"(?:m[./ ]?[vts]|s[./]s|lng/c|lpg/c)\b\.?"
_IMO = re.compile(r"\bimo\b(?:\W*(?:no|nr|number))?\W*(\d{7})(?!\d)|\bimo_?(\d{7})(?!\d)", re.IGNORECASE)
# A number that begins with 2 is more likely a voyage or a day.
_BARE_NUMBER = re.compile(r"(?<!\d)[15-9]\d{6}(?!\d)")
_END = r"(?=\s*(?:$|[,;|(\[]|\s[-–—/]\s|\bimo\b|\bvoy|\b\w+\s?:))"
_IN_A_TITLE = re.compile(
    rf"(?:\b(?:vessel|ship)(?:'s)?(?: name)?\s*:\s*|(?<![\w/])(?=m[./]?v\b|^{_PREFIX}))(?!\w+\s?:)(\w.{{1,60}}?){_END}",
    re.IGNORECASE,
)
_NUMERAL = re.compile(r"\d{1,3}|[ivx]+|[a-z]")
_MONTHS = "jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sept?(ember)?|(oct|nov|dec)([oe]m?ber)?"
# These words say what a sheet holds, and not whose it is.
_OF_THE_CONTENT = re.compile(
    rf"\b({_MONTHS}|\d{{4,}}( \d\d?\b)*|q[1-4]|h[12]"
    r"|(sheet|tabelle|blad|feuil|hoja|voy(age)?|v|leg|week|part|day) ?\d*\w?"
    r"|(log|noon|daily|report|abstract|export|record|bunker|bdn|sounding|meter|voyage|consumption|fuel)s?|data|mrv"
    r"|deliver(y|ies)|copy|old|new|final|rev|corrected|summary|at sea|in port|sea|port|laden|ballast)\b"
)
_MOST_TEXTS_JUDGED = 200
_MOST_WORDS = 4
_ALIKE = 0.85


@dataclass(frozen=True)
class NamedShip:
    """A ship that a file names."""

    imo: int | None  # It is None for a name that nobody knows.
    name: str
    row_count: int


def numbers_by_name(ship: Ship) -> dict[str, int]:
    """Return the ship's IMO number under its present name and its earlier ones."""
    names = [entry.value for entry in ship.earlier if entry.setting == "name" and not entry.section and entry.value]
    return dict.fromkeys([*map(str, names), ship.name], ship.imo)


def name_key(text: str) -> str:
    """Return a ship's name in plain words, without an "M/V" before it or an IMO number beside it."""
    text = re.sub(rf"^\W*{_PREFIX}", "", _BARE_NUMBER.sub("", _IMO.sub("", text)), flags=re.IGNORECASE)
    return plain_words(text.upper())


def imo_in(text: str) -> int | None:
    """Return the number after "IMO", or one that stands alone and has its check digit."""
    if match := _IMO.search(text):
        return int(match[1] or match[2])
    numbers = [int(number) for number in _BARE_NUMBER.findall(text) if has_its_check_digit(int(number))]
    return numbers[0] if len(numbers) == 1 else None


def name_in_title(cells: list[str]) -> str:
    """Return what a row such as "Vessel: Heron", "M/V Heron" or "IMO 1234567" calls the ship, or ""."""
    texts = [cell[:200] for cell in cells if cell]
    for position, text in enumerate(texts):
        is_label = SHIP_HEAD.fullmatch(plain_words(text)) and not text.endswith(":")
        if is_label and len(texts) - position > 1:
            texts[position] += ":"
    line = re.sub(r"(?i)(:|\bimo(?: no\.?| number)?) \| ", r"\1 ", " | ".join(texts))
    name, number = _IN_A_TITLE.search(line), _IMO.search(line)
    words = [name[1].strip()] if name and not _IMO.match(name[1]) and not name[1].endswith(":") else []
    if number:
        words.append(f"IMO {number[1] or number[2]}")
    return " ".join(words)


def workbook_name(sheet: Sheet) -> str:
    """Return the name of the file that holds a sheet, with that of the ZIP file around it."""
    return sheet.file.rpartition(f" [{sheet.tab}]")[0] or sheet.file


def file_stem(sheet: Sheet) -> str:
    return PurePath(workbook_name(sheet).rpartition(" [")[2].rstrip("]")).stem


def without_content_words(text: str) -> str:
    """Return what is left of a name such as "Heron log March 2025" to name a ship."""
    words = " ".join(_OF_THE_CONTENT.sub(" ", name_key(text)).split())
    return words if re.search(r"[^\W\d]{2}", words) else ""


def may_name_ships(head: str, texts: list[str]) -> bool:
    """Say whether a column with a head such as "Ship" has names, and not the ship's own figures or its condition."""
    if plain_words(head).endswith(("name", "code", "id")):
        return bool(texts)
    return any(imo_in(text) or without_content_words(text) for text in texts[:_MOST_TEXTS_JUDGED])


def may_be_a_name(text: str) -> bool:
    """Tell a ship's name from a remark, a month, and the name of a tank, a fuel or an engine."""
    is_equipment = may_name_fuel(text) or consumer_named(text) or re.search(r"(?i)tank|\btk|meter|\bno\b", text)
    return not is_equipment and 0 < len(without_content_words(text).split()) <= _MOST_WORDS


class ShipNames:
    """The names that are known: those of the company's ships, and those in a mapping's `ships`."""

    def __init__(self, fleet: Mapping[str, int], aliases: Mapping[str, int | str]) -> None:
        self._numbers: dict[str, int] = {}
        for name, number in (*fleet.items(), *aliases.items()):
            self._numbers[name_key(name)] = number if isinstance(number, int) else OTHER_SHIP
        self._numbers.pop("", None)
        self._run_together = {name.replace(" ", ""): number for name, number in self._numbers.items()}

    def imo_of(self, text: str) -> int | None:
        """Return the number of the ship that a text names, perhaps with a month or a word such as "log"."""
        if number := imo_in(text):
            return number
        words = name_key(text)
        if words.replace(" ", "") in self._run_together:
            return self._run_together[words.replace(" ", "")]
        for name in sorted(self._numbers, key=len, reverse=True):
            before, is_there, after = f" {words} ".partition(f" {name} ")
            if is_there and not _OF_THE_CONTENT.sub("", f"{before} {after}").strip():
                return self._numbers[name]
        return None

    def may_be(self, text: str, imo: int) -> bool:
        """Say whether an unknown name may be a short or misspelt one of this ship. "Heron II" is not "Heron I"."""
        words = without_content_words(text).split()
        for name, number in self._numbers.items():
            differing = set(words) ^ set(name.split())
            if number != imo or not words or all(map(_NUMERAL.fullmatch, differing)):
                continue
            is_a_part = set(words) <= set(name.split()) or set(name.split()) <= set(words)
            if is_a_part or SequenceMatcher(None, " ".join(words), name).ratio() >= _ALIKE:
                return True
        return False


def advice_on_name(text: str, imo: int | None) -> str:
    """Say how a mapping settles whose name this is."""
    example = f'ships = {{ "{text[:60]}" = {imo or "its IMO number"} }}'
    return f'If it is this ship, set {example} in a mapping. For another ship, give its number there, or "-".'


def read_as_former_name(text: str, imo: int) -> str:
    message = f"{quoted(text)} is taken for a former name of this ship, as it has a time of its own. Its rows count."
    return f"{message} {advice_on_name(text, imo)}"
