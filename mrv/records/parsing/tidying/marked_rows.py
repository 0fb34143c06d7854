"""Rows that a column marks as not counting, such as the rejected reports of a reporting system."""

import pandas as pd

from mrv.errors import quoted
from mrv.findings import catalogue
from mrv.records.parsing.mappings import mapping_key
from mrv.records.parsing.tidying.draft import SheetDraft, map_distinct
from mrv.records.parsing.words import VOID


def saved_column(draft: SheetDraft, as_saved: pd.DataFrame, head: str) -> pd.Series:
    """Return a column of the sheet, also one that is left out. A cell that is merged down holds for each row."""
    column, number = as_saved[head].copy(), list(as_saved).index(head) + 1
    for merge in draft.parsed.sheet.merges:
        if merge.first_column == number and merge.first_row in column.index:
            column.loc[merge.first_row : merge.last_row] = column[merge.first_row]
    return column


def skip_marked_rows(draft: SheetDraft, as_saved: pd.DataFrame, first_rows: dict[int, int]) -> None:
    """Apply the mapping's `skip_rows`. A row that continues one of the `first_rows` shares its mark."""
    heads = {mapping_key(head): head for head in as_saved}
    for wanted_head, words in draft.mapping.skip_rows.items():
        head = heads.get(mapping_key(wanted_head))
        if head is None:
            cause = f"{draft.mapping.title} needs this column for skip_rows. Add it, or map the sheet again."
            draft.parsed.refuse_column(wanted_head, cause)
            continue
        marks = saved_column(draft, as_saved, head)
        continued = [row for row in first_rows if not marks[row]]
        marks[continued] = marks[[first_rows[row] for row in continued]].to_numpy()
        keys = pd.Series(map_distinct(marks, mapping_key), marks.index)
        for word in words:
            draft.skip(keys[draft.cells.index] == mapping_key(word), f"{head} is {quoted(word)}")
        for word in filter(VOID.fullmatch, marks[draft.cells.index].unique()):
            message = f"The rows whose {head} is {quoted(word)} count. If they must not, add the word to skip_rows."
            draft.parsed.note(message, f"{head} {word}", catalogue.READING_ASSUMED, warns=True)
