"""Recognises what the cells of a form's grids and sections are. Their heads are two or three labels."""

import re

from mrv.errors import quoted
from mrv.records.parsing.forms import BETWEEN_LABELS, FormSheet
from mrv.records.parsing.mappings import Column
from mrv.records.parsing.shapes import targets
from mrv.records.parsing.shapes.fuel_heads import BURNT, OPENING, RECEIVED, STOCK
from mrv.records.parsing.shapes.shape import Evidence, Shape
from mrv.records.parsing.words import consumer_named, plain_words

_NO_TONNES = re.compile(r"\b(hours?|hrs|time|density|sul\w+|temp\w*|lcv|rate|price|bdn|bdr|lub\w*)\b")


def recognise_form(sheet: FormSheet, evidence: Evidence, shape: Shape) -> None:
    shape.keys["layout"] = "form"
    for head, words in evidence.words.items():
        column = _fuel_column(evidence, head, words) if BETWEEN_LABELS in head else None
        if column is None and head in sheet.below:
            column = evidence.column_of(head)
        if column:
            shape.columns[head] = column.model_copy(update={"at": "below"}) if head in sheet.below else column
    _leave_out_sums(shape)


def _fuel_column(evidence: Evidence, head: str, words: str) -> Column | None:
    fuel, consumer = evidence.fuel_in(words), consumer_named(words)
    if not fuel:
        return Column(column="") if re.search(r"\btotal\b", words) else None
    if _NO_TONNES.search(words):
        return None
    # The last label says most: a grid under the title "Consumption" may have a column for the stock.
    for label in map(plain_words, reversed(head.split(BETWEEN_LABELS))):
        if STOCK.search(label) and not BURNT.search(label):
            return Column(column="") if OPENING.search(label) else evidence.tonnes(head, f"{fuel}_ROB")
        if RECEIVED.search(label):
            return evidence.tonnes(head, f"{fuel}_Received")
        if consumer_named(label):
            break
    if consumer:
        return evidence.tonnes(head, f"{consumer}_Consumption_{fuel}")
    return evidence.tonnes(head, f"Consumption_{fuel}") if BURNT.search(words) or "total" in words else None


def _leave_out_sums(shape: Shape) -> None:
    mapped = [column.column for column in shape.columns.values()]
    for head, column in shape.columns.items():
        has_consumers = any(other.endswith(f"_{column.column}") for other in mapped)
        if targets.is_burnt(column.column) and has_consumers and not re.search(r"(?i)\b(other|misc)", head):
            shape.columns[head] = Column(column="")
            if "total" not in head.lower():
                shape.questions.append(f"Is {quoted(head)} the sum of the consumers? We assume so, and leave it out.")
