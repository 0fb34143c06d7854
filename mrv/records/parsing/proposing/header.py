"""Where the header of a company's sheet is, before anything is known of its heads."""

import re

from mrv.records import units
from mrv.records.formats.sheets import Sheet
from mrv.records.parsing.head_kinds import DATE, TIME, kinds_of
from mrv.records.parsing.layouts import MOST_HEADER_ROWS, first_rows, has_records, stacked_headers_within, turned_sheets

# These are the time of a departure or an arrival, and a time whose head has its offset.
_OTHER_TIME = re.compile(r"\b(dep|arr)\w*\W+(\w+ )?(date|time)|\bat[ad]\b|(date|time).*(utc|gmt) ?[+-]", re.IGNORECASE)


def likely_header(sheet: Sheet) -> Sheet:
    """Find the header as a person would see it: in one row, in several, or down the side."""
    upright = _upright_header(sheet)
    if _looks_like_a_table(upright):
        return upright
    for turned in map(_upright_header, turned_sheets(sheet)):
        if _looks_like_a_table(turned):
            return turned
    return upright


def _upright_header(sheet: Sheet) -> Sheet:
    """Take the first row with about as many words as any, and add the rows beside it that tell its columns apart."""
    candidates = list(sheet.header_candidates())
    most_words = max((_word_count(candidate.header) for candidate in candidates), default=0)
    wordy = [candidate for candidate in candidates if _word_count(candidate.header) >= 0.8 * most_words]
    one_row = wordy[0] if wordy else sheet
    choices = [one_row]
    for stacked in stacked_headers_within(one_row, one_row.header_row + MOST_HEADER_ROWS - 1):
        if stacked.header_row - stacked.header_height < one_row.header_row <= stacked.header_row:
            choices.append(stacked)
    return max(choices, key=lambda choice: (len(set(choice.header) - {""}), not _has_heads_under_it(choice)))


def _has_heads_under_it(sheet: Sheet) -> bool:
    """Say whether the next row has words but no date, and adds more than units to the heads."""
    rows = first_rows(sheet, sheet.header_row + 1)[sheet.header_row :]
    texts = [text for _, row in rows for text in row if text]
    return len(texts) > 1 and _word_count(texts) == len(texts) and not all(map(units.unit_named, texts))


def _looks_like_a_table(sheet: Sheet) -> bool:
    """Say whether the header is a row of words, with the head of a date among them and records under them."""
    heads = list(filter(None, sheet.header))
    has_date = any(kind.column in (DATE, TIME) for head in heads for kind in kinds_of(head))
    has_date = has_date or any(map(_OTHER_TIME.search, heads))
    return has_date and _word_count(heads) * 2 > len(heads) and has_records(sheet)


def _word_count(texts: list[str]) -> int:
    return sum(1 for text in texts if re.match(r"[^\W\d]", text))
