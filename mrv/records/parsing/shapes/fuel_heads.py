"""Recognises a row for each fuel or consumer, and deliveries in the log's rows."""

import re

from mrv.errors import quoted
from mrv.records.log.columns import fuel_column, is_companion
from mrv.records.log.events import TOTAL
from mrv.records.parsing.mappings import Column
from mrv.records.parsing.shapes import targets
from mrv.records.parsing.shapes.shape import Evidence, Shape
from mrv.records.parsing.words import consumer_named, may_name_fuel, plain_words

BURNT = re.compile(r"\b(cons(umption|umptions|umed)?|used|burn(t|ed)?|foc|verbrauch|verbruik|consumo|consommation)\b")
STOCK = re.compile(r"\b(b?r ?o ?b|remain(ing|s)?|stock|on ?board|bestand|inventory|closing)\b")
RECEIVED = re.compile(
    r"\b(rec(eived|eipts?|vd| ?d)|rcvd|bunkered|bunkering|supplied|delivered|lifted|stemmed|gebunkert)\b"
)
_NOTE = re.compile(r"\b(bdn|bdr|delivery note|bunker note)\b")
OPENING = re.compile(r"\b(open(ing)?|prev(ious)?|start|initial|last|before|yesterday)\b")
_NO_FUEL = re.compile(r"\b(lub\w*|l ?o|cyl\w*|water|f ?w|sludge|urea|system oil|bilge|cargo|co2|power|energy|stores)\b")
_NO_TONNES = re.compile(
    r"\b(hours?|hrs|time|date|rpm|load|kwh?|sfoc|specific|rate|per|density|sul\w+|temp\w*|port|cum\w*)\b"
)
_AMOUNT = re.compile(r"(fuel )?(qty|quantity|amount|mass|tonnes|tons|mt|value|weight|fuel|total)")
_FILLER = re.compile(
    r"\b(fuel|oil|total|qty|quantity|amount|mass|daily|actual|of|in|by|since|last|report|bunkers?|no|\d)\b"
)
_MOST_NAMES = 30


def recognise_fuel_rows(evidence: Evidence, shape: Shape) -> None:
    fuel_head, consumer_head = _fuel_head(evidence), _consumer_head(evidence)
    columns = _tonnes_of_rows(evidence, shape, fuel_head, consumer_head)
    burnt = [column.column for column in columns.values() if targets.CONSUMPTION in column.column]
    if not burnt:
        return
    if targets.CONSUMPTION in burnt and len(set(burnt)) > 1:
        _leave_out_totals(columns, shape)
    shape.columns |= columns
    shape.is_log = True
    if fuel_head:
        shape.columns[fuel_head] = Column(column=targets.FUEL)
        if others := [text for text in evidence.texts[fuel_head] if _NO_FUEL.search(plain_words(text))]:
            shape.keys["fuels"] = dict.fromkeys(others, "-")
    if consumer_head:
        shape.columns[consumer_head] = Column(column=targets.CONSUMER)
        _name_consumers(evidence.texts[consumer_head], shape)


def _fuel_head(evidence: Evidence) -> str:
    """Find the one column whose cells name fuels. One that belongs to a single consumer says nothing of its row."""

    def names_fuel(text: str) -> bool:
        return len(text.split()) <= 5 and bool(evidence.fuels.code(text) or may_name_fuel(text))

    heads = []
    for head, words in evidence.words.items():
        is_free = not is_companion(head) and not consumer_named(words) and not re.search(r"\b(cargo|tank)", words)
        share = 0.3 if re.search(r"\b(fuel|grade|product|bunker)", words) else 0.6
        if is_free and len(evidence.texts[head]) <= _MOST_NAMES and evidence.mostly(head, names_fuel, share):
            heads.append(head)
    # A type and a grade may stand side by side.
    return max(heads, key=lambda head: evidence.mostly(head, evidence.fuels.code, 1), default="")


def _consumer_head(evidence: Evidence) -> str:
    def names_consumer(text: str) -> bool:
        return len(text.split()) <= 4 and bool(consumer_named(text) or TOTAL.fullmatch(text))

    for head, words in evidence.words.items():
        texts = evidence.texts[head]
        is_of_instruments = re.search(r"\b(meter|flowmeter|tank|remarks?|comments?)\b", words)
        if is_of_instruments or len(texts) > _MOST_NAMES:
            continue
        if any(map(consumer_named, texts)) and evidence.mostly(head, names_consumer, 0.5):
            return head
    return ""


def _tonnes_of_rows(evidence: Evidence, shape: Shape, fuel_head: str, consumer_head: str) -> dict[str, Column]:
    columns = {}
    for head, words in evidence.words.items():
        if head in (fuel_head, consumer_head, *shape.columns) or not evidence.has_figures(head):
            continue
        if _NO_FUEL.search(words) or _NO_TONNES.search(words):
            continue
        if target := _target_of_rows(evidence, words, has_fuel=bool(fuel_head), has_consumer=bool(consumer_head)):
            columns[head] = evidence.tonnes(head, target)
    return columns


def _target_of_rows(evidence: Evidence, words: str, *, has_fuel: bool, has_consumer: bool) -> str:
    fuel, consumer = evidence.fuel_in(words), consumer_named(words)
    if fuel or may_name_fuel(words):
        is_burnt = not STOCK.search(words) and not RECEIVED.search(words) and not _NOTE.search(words)
        return f"Consumption_{fuel}" if fuel and has_consumer and is_burnt and not consumer else ""
    if not has_fuel:
        return ""
    if STOCK.search(words):
        return "" if OPENING.search(words) else targets.STOCK
    if RECEIVED.search(words):
        return targets.RECEIVED
    if consumer:
        is_bare = len(_FILLER.sub("", words).split()) <= 2 and not re.search(r"speed|power|press|count|slip|run", words)
        return f"{consumer}_Consumption" if BURNT.search(words) or is_bare else ""
    is_amount = has_consumer and _AMOUNT.fullmatch(words)
    return targets.CONSUMPTION if BURNT.search(words) or is_amount else ""


def _leave_out_totals(columns: dict[str, Column], shape: Shape) -> None:
    """Beside the consumers' columns, one with no consumer is their sum, unless it is called "other"."""
    for head, column in list(columns.items()):
        if column.column == targets.CONSUMPTION and not re.search(r"\b(other|misc)", plain_words(head)):
            columns[head] = Column(column="")
            shape.questions.append(
                f"Is {quoted(head)} the sum of the consumers' columns? We assume so, and leave it out. "
                "If it is further fuel, map it to Consumption."
            )


def _name_consumers(texts: list[str], shape: Shape) -> None:
    consumers = {}
    for text in texts:
        if TOTAL.fullmatch(text) or plain_words(text) in ("all", "all consumers", "overall"):
            consumers[text] = "-"
        elif consumer := consumer_named(text):
            consumers[text] = consumer
        else:
            shape.questions.append(f"Which consumer is {quoted(text)}? Give it under consumers, as ME, AE or Boiler.")
    shape.keys["consumers"] = consumers


def recognise_deliveries(evidence: Evidence, shape: Shape) -> None:
    """Find the columns of fuel received in a sheet that also has the fuel burnt or the distance."""
    if not shape.is_log and not any(_is_of_a_log(evidence, head) for head in evidence.cells):
        return
    notes = {}
    for head, words in evidence.words.items():
        if head in shape.columns or _NO_FUEL.search(words) or _NO_TONNES.search(words):
            continue
        fuel = evidence.fuel_in(words)
        has_amount = re.search(r"\b(qty|quantity|mass|figure)\b", words) or head != _without_unit(head)
        if _NOTE.search(words) and not has_amount and not is_companion(head) and not fuel_column(head, evidence.fuels):
            notes[head] = Column(column=f"{fuel}_Received_BDN" if fuel else targets.NOTE_NUMBER)
        elif (RECEIVED.search(words) or _NOTE.search(words)) and evidence.has_figures(head):
            if STOCK.search(words) or BURNT.search(words):
                continue
            _add_received(evidence, shape, head, fuel)
    if any(targets.is_received(column.column) for column in shape.columns.values()):
        shape.is_log = True
        for head, column in notes.items():
            if column not in shape.columns.values():
                shape.columns[head] = column


def _without_unit(head: str) -> str:
    return re.sub(r"(?i)\W+(mt|t|tonnes|m3|kg)\W*$", "", head)


def _add_received(evidence: Evidence, shape: Shape, head: str, fuel: str) -> None:
    if not fuel:
        if evidence.texts[head] and re.search("bunker|fuel", evidence.words[head]):
            advice = "Map it to HFO_Received, or to that of its fuel."
            shape.questions.append(f"Which fuel is received in {quoted(head)}? {advice}")
        return
    column = evidence.tonnes(head, f"{fuel}_Received")
    for other, earlier in shape.columns.items():
        is_rival = _NOTE.search(f"{evidence.words[head]} {evidence.words.get(other, '')}")
        if earlier.column == column.column and is_rival:
            # One is the note's figure and one the ship's, for the same delivery. The note's counts.
            kept, dropped = (head, other) if _NOTE.search(evidence.words[head]) else (other, head)
            shape.columns |= {kept: evidence.tonnes(kept, column.column), dropped: Column(column="")}
            shape.questions.append(f"Is {quoted(dropped)} the same fuel as {quoted(kept)}? We assume so.")
            return
    shape.columns[head] = column


def _is_of_a_log(evidence: Evidence, head: str) -> bool:
    target = evidence.target_of(head)
    return target == "Distance" or targets.CONSUMPTION in target
