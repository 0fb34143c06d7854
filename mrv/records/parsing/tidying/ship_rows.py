"""Rows that name their ship in a column, in a title above them, or in the name of their sheet or file."""

import re
from itertools import pairwise

import pandas as pd

from mrv.errors import quoted
from mrv.findings import catalogue
from mrv.records import schema
from mrv.records.log.events import TOTAL
from mrv.records.notation.dates import written_date
from mrv.records.parsing import ship_names
from mrv.records.parsing.layouts import first_rows
from mrv.records.parsing.shapes.targets import SHIP_NAME, ship_column
from mrv.records.parsing.ship_names import NamedShip, ShipNames, name_in_title, without_content_words
from mrv.records.parsing.tidying import skipping
from mrv.records.parsing.tidying.draft import SheetDraft, map_distinct
from mrv.records.parsing.tidying.figures import NOT_REPORTED
from mrv.records.parsing.words import plain_words

_MOST_CELLS_OF_A_TITLE = 4
_MOST_TITLES = 10_000
_MOST_NAMES = 2_000
_OTHER_SHIPS_NAMED = 5


def names_of_rows(draft: SheetDraft, as_saved: pd.DataFrame, known: ShipNames) -> pd.Series | None:
    """Return what the sheet calls each row's ship, or None if it does not say. Titles between the rows are skipped."""
    sheet, source = draft.parsed.sheet, draft.mapping.ship_in
    names = None
    if column := ship_column(list(draft.cells)):
        draft.replace(column, {text: "" for text in draft.distinct(column) if text.lower() in NOT_REPORTED})
        names = draft.cells[column] if ship_names.may_name_ships(column, draft.distinct(column)) else None
    if names is None and source in ("", "title"):
        names = _names_in_titles(draft, as_saved, known)
    if names is not None:
        # The vessel on a delivery note may be the barge.
        is_a_guess = draft.parsed.table is schema.BUNKERS and column != SHIP_NAME and not source
        if not is_a_guess or any(known.imo_of(text) is not None for text in names.unique()[:_MOST_NAMES]):
            return names
    name = ship_names.file_stem(sheet) if source == "file_name" else sheet.tab
    if name and (source in ("sheet_name", "file_name") or known.imo_of(name) is not None):
        return pd.Series(name, draft.cells.index, object)
    return None


def _names_in_titles(draft: SheetDraft, as_saved: pd.DataFrame, known: ShipNames) -> pd.Series | None:
    sheet = draft.parsed.sheet
    above = [row for _, row in first_rows(sheet, max(sheet.header_row - sheet.header_height, 0))]
    between = _rows_without_date(draft, as_saved)
    titles = _titles(above, between, known, takes_any=False)
    bare_titles = _titles(above, between, known, takes_any=True)
    has_bare_name = any(not name_in_title([title]) for row, title in titles.items() if row and title)
    if draft.mapping.ship_in == "title" or has_bare_name or _head_the_same_days(draft, bare_titles):
        titles = bare_titles
    if not any(titles.values()):
        return None
    draft.skip(draft.cells.index.isin(list(titles)), "the name of a ship")
    return pd.Series(titles, dtype=object).reindex(draft.cells.index, method="ffill")


def _titles(
    above: list[list[str]], between: list[tuple[int, list[str]]], known: ShipNames, *, takes_any: bool
) -> dict[int, str]:
    """Return the titles by their rows. What stands above the header counts as row 0."""
    first = [_title(row, known, takes_any=False) for row in above]
    if takes_any and not any(first):
        first = list(filter(None, (_title(row, known, takes_any=True) for row in above)))[-1:]
    titles = {0: " ".join(dict.fromkeys(filter(None, first)))}
    for number, row in between:
        if title := _title(row, known, takes_any=takes_any):
            # A ship's name and its number may stand in two rows.
            titles[number] = f"{titles.get(number - 1, '')} {title}".strip()
    return titles


def _head_the_same_days(draft: SheetDraft, titles: dict[int, str]) -> bool:
    """Say whether the log goes through the same days under two titles, which one ship's log does not do."""
    if draft.parsed.table is not schema.LOG or len(titles) < 2:
        return False
    names = pd.Series(titles, dtype=object).reindex(draft.cells.index, method="ffill")
    days = pd.DataFrame({"name": names, "day": _days(draft.cells[schema.LOG.clock[0]])}).drop_duplicates()
    days = days[(days.name != "") & (days.day != "")]
    return bool(days.name[days.day.duplicated()].duplicated().any())


def _rows_without_date(draft: SheetDraft, as_saved: pd.DataFrame) -> list[tuple[int, list[str]]]:
    assert draft.parsed.table
    dates = draft.cells.get(draft.parsed.table.clock[0])
    if dates is None:
        return []
    numbers = dates.index[map_distinct(dates, lambda text: not text[:1].isdigit() and not written_date(text), bool)]
    rows = []
    for number, *cells in as_saved.loc[numbers[:_MOST_TITLES]].itertuples(name=None):
        if sum(map(bool, cells)) <= _MOST_CELLS_OF_A_TITLE:
            rows.append((number, cells))
    return rows


def _title(row: list[str], known: ShipNames, *, takes_any: bool) -> str:
    texts = [text for text in row if text]
    if not texts or any(map(TOTAL.fullmatch, texts)):
        return ""
    if name := name_in_title(texts):
        return name
    is_a_name = known.imo_of(texts[0]) is not None or (takes_any and ship_names.may_be_a_name(texts[0]))
    return texts[0] if len(texts) == 1 and is_a_name else ""


def keep_rows_of_ship(
    draft: SheetDraft, names: pd.Series | None, known: ShipNames, imo: int | None, *, among_ships: bool
) -> None:
    """Note which ships the sheet names, and skip the rows of others. A row's IMO number goes before its name."""
    if "IMO" in draft.cells:
        draft.put("IMO", map_distinct(draft.cells.IMO, skipping.plain_imo_number))
    numbers = draft.cells.get("IMO")
    if names is None or (numbers is not None and (numbers != "").all()):
        # In a table that does not know the column, it is a user's text.
        if numbers is not None and draft.parsed.table and "IMO" in draft.parsed.table.numbers:
            draft.parsed.ships = _ships_by_number(numbers, names)
        if imo:
            skipping.skip_other_ships(draft, imo, among_ships=among_ships)
    elif len(draft.cells):
        _keep_by_name(draft, names[draft.cells.index], known, imo, among_ships=among_ships)
    if SHIP_NAME in draft.cells and imo:
        # The stored rows must not depend on a mapping that explains their name.
        draft.cells = draft.cells.drop(columns=SHIP_NAME)


def _ships_by_number(numbers: pd.Series, names: pd.Series | None) -> list[NamedShip]:
    ships = []
    for text, row_count in numbers.value_counts(sort=False)[:_MOST_NAMES].items():
        if len(text) == 7 and text.isascii() and text.isdecimal() and text[0] != "0":
            name = "" if names is None else names[(numbers == text).idxmax()]
            ships.append(NamedShip(int(text), name, row_count))
    return ships


def _keep_by_name(draft: SheetDraft, names: pd.Series, known: ShipNames, imo: int | None, *, among_ships: bool) -> None:
    head = draft.head(ship_column(list(draft.cells)))
    if names.nunique() > _MOST_NAMES:
        draft.parsed.refuse_column(head, f"over {_MOST_NAMES} different names cannot be ships. Leave this column out.")
        return
    ships = _ship_of_each_row(draft, names, known)
    first_names = names.groupby(ships, sort=False).first()
    row_counts = ships.value_counts(sort=False).drop("", errors="ignore")
    draft.parsed.ships = [
        NamedShip(ship if isinstance(ship, int) else None, first_names[ship], row_count)
        for ship, row_count in row_counts.items()
    ]
    if not imo:
        return
    unknown = [ship for ship in draft.parsed.ships if ship.imo is None]
    is_renamed = draft.parsed.may_be_exported and not among_ships and _follow_one_another(draft, ships)
    if is_renamed and len(row_counts) > 1 and all(ship.imo in (None, imo) for ship in draft.parsed.ships):
        draft.parsed.ships = [NamedShip(imo, "", len(ships))]
        message = ship_names.read_as_former_name(unknown[0].name, imo)
        draft.parsed.note(message, "former name", catalogue.READING_ASSUMED, warns=True)
        return
    if len(row_counts) > 1:
        for row in ships.index[ships == ""][:_OTHER_SHIPS_NAMED]:
            draft.parsed.refuse_row(row, "there are several ships here, so each row needs its ship's name.", head)
    elif not among_ships and imo not in row_counts:
        return  # Whether the whole sheet counts depends on the other sheets.
    for ship in unknown:
        if known.may_be(ship.name, imo) or (imo not in row_counts and not among_ships):
            cause = f"{quoted(ship.name)} is not the name of a known ship. {ship_names.advice_on_name(ship.name, imo)}"
            draft.parsed.refuse_row(int((names == ship.name).idxmax()), cause, head)
    is_other = (ships != imo) & ((ships != "") | (imo not in row_counts))
    if unknown and not among_ships:
        _warn_of_a_former_name(draft, is_other, unknown[0].name, imo)
    others = sorted(ship.name or f"IMO {ship.imo}" for ship in draft.parsed.ships if ship.imo != imo)
    listed = ", ".join(others[:_OTHER_SHIPS_NAMED]) + (" and more" if len(others) > _OTHER_SHIPS_NAMED else "")
    draft.skip(is_other, f"of other ships ({listed})", warns=bool(unknown) and among_ships)
    column = ship_column(list(draft.cells))
    if column and draft.mapping.ships:
        draft.cells = draft.cells.drop(columns=column)


def _follow_one_another(draft: SheetDraft, ships: pd.Series) -> bool:
    """Say whether each name's days end before the next one's begin, as a renamed ship's stored rows do."""
    assert draft.parsed.table
    days = draft.cells.get(draft.parsed.table.clock[0])
    if days is None or not all(re.fullmatch(r"\d{4}-\d\d-\d\d", day) for day in days.unique()):
        return False
    is_named = ships != ""
    spans = sorted((min(dates), max(dates)) for _, dates in days[is_named].groupby(ships[is_named], sort=False))
    return len(set(spans)) == len(spans) and all(last <= first for (_, last), (first, _) in pairwise(spans))


def _ship_of_each_row(draft: SheetDraft, names: pd.Series, known: ShipNames) -> pd.Series:
    """Return each row's IMO number, or else its name in plain words. It is "" for a row that has neither."""
    ships_by_name: dict[str, int | str] = {}
    for name in names.unique():
        number = known.imo_of(name)
        ships_by_name[name] = (without_content_words(name) or plain_words(name)) if number is None else number
    numbers = draft.cells.get("IMO", pd.Series("", names.index, object))
    is_numbered = numbers.str.fullmatch(r"[1-9][0-9]{6}")
    for name, text in dict(zip(names[is_numbered], numbers[is_numbered], strict=True)).items():
        if name:
            ships_by_name[name] = int(text)
    ships = pd.Series(map_distinct(names, ships_by_name.get), names.index, object)
    ships[is_numbered] = [int(text) for text in numbers[is_numbered]]
    return ships


def _warn_of_a_former_name(draft: SheetDraft, is_other: pd.Series, name: str, imo: int) -> None:
    """Two ships report on the same days. Names that never do may be one ship that was renamed."""
    assert draft.parsed.table
    dates = draft.cells.get(draft.parsed.table.clock[0])
    if dates is None or is_other.all() or draft.parsed.table is not schema.LOG:
        return
    days = _days(dates)
    if set(days[is_other]).isdisjoint(days[~is_other]):
        message = f"{quoted(name)} is taken for another ship, but it never reports on the same day as this one."
        draft.parsed.note(
            f"{message} {ship_names.advice_on_name(name, imo)}", "former name", catalogue.READING_ASSUMED, warns=True
        )


def _days(dates: pd.Series) -> pd.Series:
    """Return a text for each cell that is the same for all times of one day, and empty for what is no date."""

    def day(text: str) -> str:
        written = written_date(text)
        return str(written.numbers) if written else ""

    return pd.Series(map_distinct(dates, day), dates.index, object)
