"""Numbers with any decimal and thousands marks."""

import math
import re
import unicodedata
from collections.abc import Collection, Iterable

MARKS = {"point": ".", "comma": ","}
_OTHER_MARK = {".": ",", ",": "."}
_DECIMAL_OR_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_ONE_MARK = re.compile(r"[+-]?\d+([.,])\d+", re.ASCII)
_ASCII_SIGNS = str.maketrans({"−": "-", "–": "-", "’": "'"})


def _number_form(decimal_mark: str) -> re.Pattern[str]:
    mark, other = re.escape(decimal_mark), re.escape(_OTHER_MARK[decimal_mark])
    in_threes = rf"[1-9]\d{{0,2}}(?P<gap>[{other} '])(?:\d{{3}}(?P=gap))*\d{{3}}"
    as_in_india = rf"[1-9]\d?(?:{other}\d\d)+{other}\d{{3}}"
    whole = rf"(?P<whole>\d*|{in_threes}|{as_in_india})"
    form = rf"(?P<sign>[+-]?){whole}(?:{mark}(?P<fraction>\d*))?(?P<exponent>e[+-]?\d+)?"
    return re.compile(form, re.ASCII | re.IGNORECASE)


_FORMS = {".": _number_form("."), ",": _number_form(",")}


def as_ascii(text: str) -> str:
    """Turn full-width digits and the spaces and signs of print into ASCII. 10² and ½ stay what they are."""
    if text.isascii():
        return text
    letters = []
    for letter in text:
        is_power_or_fraction = unicodedata.category(letter) == "No"
        letters.append(letter if is_power_or_fraction else unicodedata.normalize("NFKC", letter))
    return "".join(letters).translate(_ASCII_SIGNS)


def with_mark(text: str, mark: str) -> str | None:
    """Return the plain number, if `text` is a number with this decimal mark."""
    match = _FORMS[mark].fullmatch(text)
    if not match or not (match["whole"] or match["fraction"]):
        return None
    whole = match["whole"]
    if not whole.isdigit():
        whole = re.sub(r"\D", "", whole)
    fraction = "" if match["fraction"] is None else f".{match['fraction']}"
    return match["sign"] + whole + fraction + (match["exponent"] or "")


class Figures:
    """Sorts a column's distinct cells into those that read only one way, and those like 1,234 that read two ways."""

    def __init__(self, texts: Iterable[str], exact: Collection[str] = ()) -> None:
        self.plain: dict[str, str] = {}  # the plain number, by the cell
        self.doubtful: dict[str, str] = {}  # the cell in ASCII, by the cell
        self.marks: set[str] = set()  # the decimal marks that the column shows
        self.shows_thousands = False
        for text in texts:
            if text in exact or (text.isascii() and text.isdigit()):
                self.plain[text] = text
                continue
            ascii_text = as_ascii(text)
            if _DECIMAL_OR_THOUSANDS.fullmatch(ascii_text):
                self.doubtful[text] = ascii_text
            elif simple := _ONE_MARK.fullmatch(ascii_text):  # Most cells are such, and there may be a million.
                self.plain[text] = ascii_text.replace(",", ".")
                self.marks.add(simple[1])
            else:
                self._add_unusual(text, ascii_text)

    def _add_unusual(self, text: str, ascii_text: str) -> None:
        by_point = with_mark(ascii_text, ".")
        has_only_one_point = ascii_text.count(".") == 1 and "," not in ascii_text
        by_comma = None if has_only_one_point else with_mark(ascii_text, ",")
        plain = by_point or by_comma
        if not plain:
            return
        self.plain[text] = plain
        if not (by_point and by_comma):
            mark = "." if by_point else ","
            self.marks.add(mark)
            self.shows_thousands |= _OTHER_MARK[mark] in ascii_text

    def settle(self, mark: str, *, is_certain: bool) -> list[str]:
        """Read the doubtful cells with this decimal mark, and return those that stay in doubt."""
        largest = math.inf
        if self.doubtful and not is_certain and not self.shows_thousands:
            largest = self._largest_believable()
        in_doubt = []
        for text, ascii_text in self.doubtful.items():
            plain = with_mark(ascii_text, mark) if mark else None
            if plain is None or (mark not in ascii_text and abs(float(plain)) > largest):
                in_doubt.append(text)
            else:
                self.plain[text] = plain
        return in_doubt

    def _largest_believable(self) -> float:
        """Return the size above which a thousandth of a cell is nearer to the other figures than the cell is.

        Among figures near 20, the cell 1,234 is a slip of the decimal mark as likely as it is a thousand.
        """
        sizes = [abs(float(plain)) for plain in self.plain.values()]
        largest = max((size for size in sizes if 0 < size < math.inf), default=math.inf)
        return largest * math.sqrt(1000)
