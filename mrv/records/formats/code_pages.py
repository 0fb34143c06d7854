"""Which code page a text that is not Unicode was saved in.

A table is nearly all ASCII, which leaves a general detector too little to go by. So only the words with other bytes
are judged: by whether they read as words of the code page's own script.
"""

import re
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from statistics import fmean

NAMES = {
    "cp1252": "Western",
    "cp1253": "Greek",
    "cp1251": "Cyrillic",
    "cp932": "Japanese",
    "cp949": "Korean",
    "gb18030": "Simplified Chinese",
    "cp950": "Traditional Chinese",
}
_SIGNS = "°µ²³½¼¾±·’‘“”–—…€£§º×«»\u00a0℃№"  # noqa: RUF001
_WORDS_JUDGED, _BYTES_JUDGED = 300, 2**16


def likeliest(data: bytes) -> str:
    """Of the code pages that can read all of it, the one whose words look best. The earlier wins a tie."""
    start = re.search(rb"[\x80-\xff]", data)
    sample = data[max(start.start() - 20, 0) :][:_BYTES_JUDGED] if start else b""
    words = [word for word in dict.fromkeys(re.split(rb"[\x00-\x2f:;]+", sample)) if not word.isascii()]
    scores = {page: fmean([_score(word, page) for word in words[:_WORDS_JUDGED]] or [0]) for page in NAMES}
    for page in sorted(NAMES, key=lambda page: -scores[page]):
        with suppress(UnicodeDecodeError):
            data.decode(page)
            return page
    return "latin-1"


def _score(word: bytes, page: str) -> float:
    text = word.decode(page, "replace")
    letters = re.sub(f"[\\d{_SIGNS}]", "", text)
    return 1.0 if letters.isascii() else 0.0 if "\ufffd" in text else _JUDGES.get(page, _east_asian)(letters, page)


def _is_cased_as_a_word(word: str) -> bool:
    return word.isalpha() and (word.islower() or word.isupper() or word.istitle())


def _western(word: str, _: str) -> float:
    if not _is_cased_as_a_word(re.sub(r"[!-@\[-`{-~]", "", word)) or re.search(r"[^\x00-\x7f]{3}", word):
        return 0.1
    return 1.0 if re.search("[A-Za-z]", word) or len(word) == 1 else 0.3


def _greek(word: str, _: str) -> float:
    if not (re.fullmatch("[Ά-ώ]+", word) and _is_cased_as_a_word(word)) or re.search("ς.|σ$", word):  # noqa: RUF001
        return 0.0
    accents = unicodedata.normalize("NFD", word).count("\u0301")
    if not re.search("[αεηιουω]", unicodedata.normalize("NFD", word.lower())):
        return 0.4
    return 0.99 if accents == (not word.isupper()) or (len(word) < 5 and not accents) else 0.4


def _cyrillic(word: str, _: str) -> float:
    is_word = re.fullmatch("[Ё-ё]+", word) and _is_cased_as_a_word(word) and re.search("[аеиоуыэюя]", word.lower())
    return 0.98 if is_word else 0.0


# The first bytes of each code page's everyday characters. Korean's lie within those of Chinese, so they count more.
_EVERYDAY = {
    "cp932": (0x81, 0x98, 0.97),
    "cp949": (0xB0, 0xC8, 0.97),
    "gb18030": (0xB0, 0xD7, 0.95),
    "cp950": (0xA4, 0xC6, 0.93),
}


def _east_asian(word: str, page: str) -> float:
    first, last, weight = _EVERYDAY[page]
    codes = [letter.encode(page, "replace") for letter in word if not letter.isascii()]
    least_second = 0xA1 if page in ("cp949", "gb18030") else 0x40
    return weight * fmean(
        len(code) == 2 and (first <= code[0] <= last or code[0] in (0xA1, 0xA3)) and code[1] >= least_second
        for code in codes
    )


_JUDGES: dict[str, Callable[[str, str], float]] = {"cp1252": _western, "cp1253": _greek, "cp1251": _cyrillic}
