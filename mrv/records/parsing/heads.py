"""Which column each head names."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache

from mrv.records import schema, units
from mrv.records.fuels import Fuels
from mrv.records.log.columns import fuel_column, is_companion
from mrv.records.log.events import key
from mrv.records.schema import Table

REMARKS = "Remarks"
AXES = ("Latitude", "Longitude")
_OLDER_NAMES = dict.fromkeys(("imovesselnumber", "imonumber", "imono", "vesselimo"), "IMO")
_USERS = {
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
    return key(unicodedata.normalize("NFKC", head))


@cache
def known_heads(table: str) -> dict[str, str]:
    own = schema.BY_NAME[table]
    further = (*schema.OBSERVED, *schema.STATE_COLUMNS, *AXES, "Event_Id", "Sort_Number") if own is schema.LOG else ()
    older = _OLDER_NAMES if "IMO" in own.columns else {}
    return older | {key(name): name for name in (*own.columns, *further, REMARKS)}


def column_named(head: str, table: Table, fuels: Fuels) -> str:
    """The column that this is a spelling of, if any."""
    if name := known_heads(table.name).get(head_key(head)):
        return name
    joined = re.sub(r"[\W_]+", "_", unicodedata.normalize("NFKC", head)).strip("_")
    column = fuel_column(joined, fuels) if table is schema.LOG else None
    is_fuel = column and (column.companion or fuels.code(column.fuel))
    return joined if is_fuel or (table is schema.LOG and is_companion(joined)) else ""


@cache
def _columns_by_stem(table: str) -> dict[str, list[str]]:
    """The columns whose name ends with their unit, by the rest of that name."""
    by_stem: dict[str, list[str]] = {}
    for name in schema.BY_NAME[table].numbers:
        if _UNIT_ENDING.search(name):
            by_stem.setdefault(key(_UNIT_ENDING.sub("", name)), []).append(name)
    return by_stem


def columns_of_stem(head: str, table: Table) -> tuple[list[str], str]:
    """The columns that a head such as "Trim" or "Trim cm" may be, and the unit that it gives, if any."""
    stem, unit = units.split_unit(head)
    before, _, last = stem.replace("_", " ").rpartition(" ")
    if not unit and before and units.unit_named(last):
        stem, unit = before, units.unit_named(last)
    names = _columns_by_stem(table.name).get(_SHORT_WORDS.get(head_key(stem), head_key(stem)), [])
    if unit:
        names = [name for name in names if unit in (units.unit_of(name), *units.FACTORS.get(units.unit_of(name), ()))]
    return names, unit


def short_head(head: str, table: Table) -> tuple[str, str]:
    """The column and the unit of a head that lacks the unit in our name, if it can be only one column."""
    names, unit = columns_of_stem(head, table)
    return (names[0], unit) if len(names) == 1 else ("", "")


def _short_heads(header: Sequence[str], names: Sequence[str], table: Table) -> dict[int, tuple[str, str]]:
    """By their place, the short heads whose column is not there under our own name. `names` are the columns'."""
    return {
        place: short
        for place, head in enumerate(header)
        if names[place] not in table.columns and (short := short_head(head, table))[0] and short[0] not in names
    }


def renamed_short_heads(header: Sequence[str], names: Sequence[str], table: Table) -> dict[str, tuple[str, str]]:
    """The head and its unit, for each of the `names` that a short head has got."""
    return {
        name: (head, short[1])
        for head, name in zip(header, names, strict=True)
        if head_key(head) != key(name) and (short := short_head(head, table))[0] == name
    }


def unique(header: Sequence[str]) -> list[str]:
    """A name for each column, also for one with no head or with another's."""
    seen = Counter[str]()
    names = []
    for place, head in enumerate(header, start=1):
        name = " ".join(head.split()) or f"column {place}"
        seen[name.lower()] += 1
        names.append(name if seen[name.lower()] == 1 else f"{name} ({seen[name.lower()]})")
    return names


def column_names(header: Sequence[str], table: Table, fuels: Fuels) -> tuple[list[str], dict[str, str]]:
    """Our name for each head, and what is wrong with any. Of two spellings of a column, our own counts."""
    names, causes = unique(header), {}
    written = Counter(head.lower() for head in header)
    taken = set(written)
    for at, head in enumerate(header):
        stem, unit = units.split_unit(head)
        name = (unit and column_named(stem, table, fuels)) or column_named(head, table, fuels)
        if name.lower() == head.lower() != "":
            names[at] = name
            if written[head.lower()] > 1 and name == REMARKS:
                names[at] = unique(header)[at]
            elif written[head.lower()] > 1:
                causes[head] = "this column is there twice. Remove one."
        elif name and name.lower() not in written:
            if name.lower() in taken:
                causes[head] = f"this column is there twice, as {name}. Remove one."
            elif unit and unit != (ours := units.unit_of(name) or unit):
                causes[head] = f"{name} is in {ours}, not in {unit}. Convert it, or give its unit in a mapping."
            names[at] = name
            taken.add(name.lower())
    for at, (name, _) in _short_heads(header, names, table).items():
        if name in names:
            causes[header[at]] = f"this column is there twice, as {name}. Remove one."
        names[at] = name
    return names, causes


def _users_and_rests(head: str) -> Iterator[tuple[str, str]]:
    """Each consumer that a head may name, with its other words. Stock has no consumer."""
    words = " ".join(_FILLERS.sub(" ", re.sub(r"[\W_]+", " ", units.split_unit(head)[0].lower())).split())
    words = re.sub(r" (mt|t|kg|m3|l|ltr)$", "", words)
    for user, spelling in (*_USERS.items(), ("", "r ?o ?b")):
        rest, count = re.subn(rf"^({spelling})\b|\b({spelling})$", "", words, count=1)
        if count:
            yield user, rest.strip()


def likely_fuel_column(head: str, fuels: Fuels) -> str:
    """The log's column for a head such as "M/E HFO cons" or "ROB MGO"."""
    for user, rest in _users_and_rests(head):
        if code := fuels.code(rest):
            return f"{user}_Consumption_{code}" if user else f"{code}_ROB"
    return ""


def may_be_fuel(head: str) -> bool:
    """As "BOIL SHFO CONS" or "M/E cons" is: a consumer's, of a fuel that is misspelt or not named."""
    says_so = bool(_FILLERS.search(re.sub(r"[\W_]+", " ", head.lower())))
    return any(
        user and (re.fullmatch(r"[a-z]*(fo|go|do|lng)|diesel|oil", rest) or (says_so and not rest))
        for user, rest in _users_and_rests(head)
    )
