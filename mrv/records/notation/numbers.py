"""Numbers with any decimal and thousands marks."""

import math
import re
import unicodedata
from collections.abc import Collection, Iterable

MARKS = {"point": ".", "comma": ","}
_OTHER = {".": ",", ",": "."}
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_ONE_MARK = re.compile(r"[+-]?\d+([.,])\d+", re.ASCII)
_FORMS = {
    # Thousands in threes, or in twos before the last three, as in India.
    mark: re.compile(
        rf"([+-]?)(\d*|[1-9]\d{{0,2}}([{other} '])(?:\d{{3}}\3)*\d{{3}}|[1-9]\d?(?:{re.escape(other)}\d\d)+"
        rf"{re.escape(other)}\d{{3}})(?:{re.escape(mark)}(\d*))?(e[+-]?\d+)?",
        re.ASCII | re.IGNORECASE,
    )
    for mark, other in _OTHER.items()
}
_SIGNS = str.maketrans({"−": "-", "–": "-", "’": "'"})


def normal(text: str) -> str:
    """Full-width digits and the spaces and signs of print become ASCII; 10² and ½ stay what they are."""
    if text.isascii():
        return text
    kept = (own if unicodedata.category(own) == "No" else unicodedata.normalize("NFKC", own) for own in text)
    return "".join(kept).translate(_SIGNS)


def with_mark(text: str, mark: str) -> str | None:
    """The plain number, if `text` is one with this decimal mark."""
    match = _FORMS[mark].fullmatch(text)
    if not match or not (match[2] or match[4]):
        return None
    whole = match[2] if match[2].isdigit() else re.sub(r"\D", "", match[2])
    return match[1] + whole + ("" if match[4] is None else f".{match[4]}") + (match[5] or "")


class Figures:
    """A column's distinct cells: those that read only one way, and those like 1,234 that may be either."""

    def __init__(self, texts: Iterable[str], exact: Collection[str] = ()) -> None:
        self.plain: dict[str, str] = {}
        self.doubtful: dict[str, str] = {}  # by the cell, in normal form
        self.marks: set[str] = set()  # the decimal marks that the column shows
        self.shows_thousands = False
        for text in texts:
            if text in exact or (text.isascii() and text.isdigit()):
                self.plain[text] = text
            elif _EITHER.fullmatch(own := normal(text)):
                self.doubtful[text] = own
            elif simple := _ONE_MARK.fullmatch(own):  # most cells, of what may be a million
                self.plain[text] = own.replace(",", ".")
                self.marks.add(simple[1])
            else:
                self._add(text, own)

    def _add(self, text: str, own: str) -> None:
        by_point, by_comma = (
            with_mark(own, "."),
            with_mark(own, ",") if "." not in own or "," in own or own.count(".") > 1 else None,
        )
        if plain := by_point or by_comma:
            self.plain[text] = plain
            if not (by_point and by_comma):
                mark = "." if by_point else ","
                self.marks.add(mark)
                self.shows_thousands |= _OTHER[mark] in own

    def settle(self, mark: str, *, is_certain: bool) -> list[str]:
        """Reads the doubtful cells with this decimal mark, and gives those that stay in doubt.

        Among figures near 20, 1,234 is a slip of the decimal mark as likely as a thousand, whatever the file shows.
        """
        is_weighed = not is_certain and not self.shows_thousands and bool(self.doubtful)
        sizes = (
            [size for plain in self.plain.values() if 0 < (size := abs(float(plain))) < math.inf] if is_weighed else []
        )
        # Beyond the largest figure, a thousandth of the cell is nearer to it than the cell is.
        most = max(sizes, default=math.inf) * math.sqrt(1000)
        left = []
        for text, own in self.doubtful.items():
            plain = with_mark(own, mark) if mark else None
            if plain is None or (mark not in own and abs(float(plain)) > most):
                left.append(text)
            else:
                self.plain[text] = plain
        return left
