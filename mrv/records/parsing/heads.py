"""Which column each head names."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache

from mrv.records import schema, units
from mrv.records.formats.sheets import REPEATED_COLUMN
from mrv.records.fuels import Fuels
from mrv.records.log.columns import fuel_column, is_companion
from mrv.records.log.events import key
from mrv.records.notation.positions import AXES
from mrv.records.schema import Table

REMARKS = "Remarks"
_OLDER_NAMES = dict.fromkeys(("imovesselnumber", "imonumber", "imono", "vesselimo"), "IMO")
_CONSUMER_SPELLINGS = {
    "ME": r"m ?e|main eng(ines?)?",
    "AE": r"a ?e|d ?g|aux(iliary)?( eng(ines?)?)?|gen(erator)?s?",
    "Boiler": r"(aux )?(boil(ers?)?|blr)",
    "Inert_gas": r"igg|inert gas",
    "GCU": "gcu",
}
_UNIT_ENDING = re.compile(r"_(m|cm|deg|C|m3|Mt|bar|(mol_)?pct|ppm|nm|h|t_h|kg_m3|kg_kmol|N?m3_h)$", re.IGNORECASE)
_SHORT_WORDS = {"heel": "list", "temp": "temperature"}
_FILLERS = re.compile(r"\b(cons(umption|umed)?|fuel|used|burnt|foc)\b")


def head_key(head: str) -> str:
    """Return only the head's letters and digits, in lower case."""
    return key(unicodedata.normalize("NFKC", head))


@cache
def known_heads(table_name: str) -> dict[str, str]:
    """Return the table's columns by the keys of their heads. The log's columns of fuel are not among them."""
    table = schema.BY_NAME[table_name]
    names = [*table.columns, REMARKS]
    if table is schema.LOG:
        names += [*schema.OBSERVED, *schema.STATE_COLUMNS, *AXES, "Event_Id", "Sort_Number"]
    heads = {key(name): name for name in names}
    return _OLDER_NAMES | heads if "IMO" in table.columns else heads | {"imo": "IMO"}


def column_named(head: str, table: Table, fuels: Fuels) -> str:
    """Return the column that this is a spelling of, or "" if there is none."""
    if name := known_heads(table.name).get(head_key(head)):
        return name
    if table is not schema.LOG:
        return ""
    name = re.sub(r"[\W_]+", "_", unicodedata.normalize("NFKC", head)).strip("_")
    column = fuel_column(name, fuels)
    is_fuel = column and (column.companion or fuels.code(column.fuel))
    return name if is_fuel or is_companion(name) else ""


@cache
def _columns_by_stem(table_name: str) -> dict[str, list[str]]:
    """Group the columns whose name ends with their unit, by the rest of that name."""
    by_stem: dict[str, list[str]] = {}
    for name in schema.BY_NAME[table_name].numbers:
        if _UNIT_ENDING.search(name):
            by_stem.setdefault(key(_UNIT_ENDING.sub("", name)), []).append(name)
    return by_stem


def columns_of_stem(head: str, table: Table) -> tuple[list[str], str]:
    """Return the columns that a head such as "Trim" or "Trim cm" may be, and the unit that it gives, if any."""
    stem_key, unit = _stem_key_and_unit(head)
    names = _columns_by_stem(table.name).get(stem_key, [])
    if unit:
        names = [name for name in names if _takes_unit(name, unit)]
    return names, unit


@lru_cache(maxsize=1024)
def _stem_key_and_unit(head: str) -> tuple[str, str]:
    stem, unit = units.split_unit(head)
    first_words, _, last_word = stem.replace("_", " ").rpartition(" ")
    if not unit and first_words and units.unit_named(last_word):
        stem, unit = first_words, units.unit_named(last_word)
    return _SHORT_WORDS.get(head_key(stem), head_key(stem)), unit


def _takes_unit(column: str, unit: str) -> bool:
    ours = units.unit_of(column)
    return unit == ours or unit in units.FACTORS.get(ours, ())


def short_head(head: str, table: Table) -> tuple[str, str]:
    """Return the column and the unit of a head that lacks the unit in our name, if it can be only one column."""
    names, unit = columns_of_stem(head, table)
    return (names[0], unit) if len(names) == 1 else ("", "")


def renamed_short_heads(header: Sequence[str], names: Sequence[str], table: Table) -> dict[str, tuple[str, str]]:
    """Return the head and its unit, for each of the `names` that was given to a short head."""
    renamed = {}
    for head, name in zip(header, names, strict=True):
        if head_key(head) != key(name):
            column, unit = short_head(head, table)
            if column == name:
                renamed[name] = head, unit
    return renamed


def unique_heads(header: Sequence[str]) -> list[str]:
    """Give each column a name of its own, also one with no head or with the same head as another."""
    counts = Counter[str]()
    names = []
    for number, head in enumerate(header, start=1):
        name = " ".join(head.split()) or f"column {number}"
        counts[name.lower()] += 1
        count = counts[name.lower()]
        names.append(name if count == 1 else f"{name} ({count})")
    return names


def column_names(header: Sequence[str], table: Table, fuels: Fuels) -> tuple[list[str], dict[str, str]]:
    """Return our name for each head, and what is wrong with any. Of two spellings of a column, our own counts."""
    names = unique_heads(header)
    causes = {}
    head_counts = Counter(head.lower() for head in header)
    taken = set(head_counts)
    for position, head in enumerate(header):
        stem, unit = units.split_unit(head)
        name = (unit and column_named(stem, table, fuels)) or column_named(head, table, fuels)
        if not name:
            continue
        if name.lower() == head.lower():
            if head_counts[head.lower()] > 1:
                if name == REMARKS:
                    continue  # Several columns of remarks are allowed, and keep their numbered names.
                causes[head] = REPEATED_COLUMN
            names[position] = name
        elif name.lower() not in head_counts:
            our_unit = units.unit_of(name)
            if name.lower() in taken:
                causes[head] = _repeated_as(name)
            elif unit and our_unit and unit != our_unit:
                causes[head] = f"{name} is in {our_unit}, not in {unit}. Convert it, or give its unit in a mapping."
            names[position] = name
            taken.add(name.lower())
    for position, name in _columns_of_short_heads(header, names, table).items():
        if name in names:
            causes[header[position]] = _repeated_as(name)
        names[position] = name
    return names, causes


def _repeated_as(name: str) -> str:
    return f"this column is there twice, as {name}. Remove one."


def _columns_of_short_heads(header: Sequence[str], names: Sequence[str], table: Table) -> dict[int, str]:
    """Return the column of each short head by its position, unless that column is among the `names` already."""
    columns = {}
    for position, head in enumerate(header):
        if names[position] not in table.columns:
            column, _ = short_head(head, table)
            if column and column not in names:
                columns[position] = column
    return columns


def _consumers_named(head: str) -> Iterator[tuple[str, str]]:
    """Yield each consumer that a head may name, with the head's other words. For a stock, the consumer is empty."""
    stem, _ = units.split_unit(head)
    words = " ".join(_FILLERS.sub(" ", re.sub(r"[\W_]+", " ", stem.lower())).split())
    words = re.sub(r" (mt|t|kg|m3|l|ltr)$", "", words)
    for consumer, spelling in (*_CONSUMER_SPELLINGS.items(), ("", "r ?o ?b")):
        other_words, count = re.subn(rf"^({spelling})\b|\b({spelling})$", "", words, count=1)
        if count:
            yield consumer, other_words.strip()


def likely_fuel_column(head: str, fuels: Fuels) -> str:
    """Return the log's column for a head such as "M/E HFO cons" or "ROB MGO", or "" if there is none."""
    for consumer, other_words in _consumers_named(head):
        if code := fuels.code(other_words):
            return f"{consumer}_Consumption_{code}" if consumer else f"{code}_ROB"
    return ""
