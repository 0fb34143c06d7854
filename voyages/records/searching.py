"""Searching the cells of records. Each search is written twice: for the database, and for the readings in blocks."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from django.db.models import Q, TextField
from django.db.models.functions import Cast

from mrv.arrays import Mask
from voyages.store.paging import RecordList
from voyages.store.readings import Readings


def with_words(records: RecordList, words: str) -> RecordList:
    """Keep the records that have these words in a cell, or in the name of a column that they fill."""
    if not words:
        return records
    # SQLite keeps the letters beyond ASCII as JSON's escapes, which have no letter case.
    matches = Q(text__icontains=words)
    for spelling in {words, words.lower(), words.upper(), words.title()}:
        matches |= Q(text__icontains=ascii(spelling)[1:-1].replace("\\x", "\\u00"))

    def has_words(readings: Readings) -> Mask:
        is_match = np.zeros(len(readings), bool)
        for head in readings.heads:
            part = "" if words.lower() in head.lower() else words
            is_match |= _matches(readings, head, pc.match_substring, part)
        return is_match

    return replace(records, rows=records.rows.alias(text=Cast("cells", TextField()))).where(matches, has_words)


def with_cell(records: RecordList, column: str, text: str) -> RecordList:
    """Keep the records that have this text in a column, in any letter case."""

    def has_cell(readings: Readings) -> Mask:
        if column not in readings.heads:
            return np.zeros(len(readings), bool)
        return _matches(readings, column, pc.equal, text)

    return records.where(Q(**{f"cells__{column}__iexact": text}), has_cell)


def _matches(readings: Readings, head: str, compare: Callable[..., pa.ChunkedArray], text: str) -> Mask:
    return compare(pc.utf8_lower(readings.texts(head)), text.lower()).fill_null(False).to_numpy()
