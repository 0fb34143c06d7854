"""The steps of tidying for one part of a sheet with a row for each voyage."""

import numpy as np
import pandas as pd

from mrv.records import schema
from mrv.records.log.columns import is_amount
from mrv.records.log.events import TOTAL, key
from mrv.records.notation.dates import WrittenDate, written_date
from mrv.records.parsing.mappings import mapping_key
from mrv.records.parsing.parsed_sheet import FurtherTable
from mrv.records.parsing.rows import row_time
from mrv.records.parsing.shapes import targets
from mrv.records.parsing.shapes.voyage_parts import BERTHS, DEPARTURES, PASSAGES, STAYS, VoyagePart, parts_reading
from mrv.records.parsing.tidying.draft import SheetDraft, map_distinct
from mrv.records.parsing.tidying.figures import NOT_REPORTED
from mrv.records.parsing.tidying.marked_rows import saved_column
from mrv.records.parsing.words import yes_or_no
from mrv.times import spoken

_DATE, _TIME = schema.LOG.clock
_PURPOSES = "Purposes_Of_Call"
_MINUTE = pd.Timedelta(minutes=1)


def _saved(as_saved: pd.DataFrame, head_keys: list[str]) -> pd.DataFrame:
    return as_saved[[head for head in as_saved if mapping_key(head) in head_keys]]


def _says_something(cells: pd.DataFrame) -> pd.Series:
    return cells.map(lambda text: text.lower() not in ("", *NOT_REPORTED)).any(axis=1)


def skip_rows_without_voyage(draft: SheetDraft, as_saved: pd.DataFrame, voyage: VoyagePart) -> None:
    """Judge each row as a whole, because one part may lack the cell that shows it to be a total or a remark."""
    rows = as_saved.loc[draft.cells.index]
    arrivals = _saved(rows, voyage.heads_of(_DATE, at="arrival"))
    dates = pd.concat([_saved(rows, voyage.heads_of(_DATE, at="departure")), arrivals], axis=1)
    is_dated = dates.map(lambda text: written_date(text) is not None).any(axis=1)
    is_total = rows.map(lambda text: len(text.split()) <= 3 and bool(TOTAL.fullmatch(text))).any(axis=1)
    draft.skip(is_total & ~is_dated, "totals")

    is_a_stay = _is_a_stay(draft, as_saved, voyage)
    draft.parsed.has_stays = bool(is_a_stay.any())
    draft.cells = draft.cells[is_a_stay if voyage.name == STAYS else ~is_a_stay]

    amounts = []
    for head, column in voyage.whole.columns.items():
        if DEPARTURES not in parts_reading(column) and _is_amount(column.column):
            amounts.append(mapping_key(head))
    is_under_way = is_dated & ~_says_something(arrivals) & ~_says_something(_saved(rows, amounts))
    if voyage.name in (PASSAGES, BERTHS):
        draft.skip(is_under_way[draft.cells.index], "no arrival yet, so only the departure is read")


def _is_a_stay(draft: SheetDraft, as_saved: pd.DataFrame, voyage: VoyagePart) -> pd.Series:
    """Mark the rows that begin and end in one port and have no distance. A row with no ports is like the one above."""

    def texts(name: str) -> pd.Series:
        keys = [head for head, column in voyage.whole.targets.items() if key(column) == key(name)]
        heads = [head for head in as_saved if mapping_key(head) in keys or key(head) == key(name)]
        column = saved_column(draft, as_saved, heads[0]) if heads else pd.Series("", as_saved.index, object)
        return column.str.lower().replace(list(NOT_REPORTED), "")

    origins, destinations = texts("Voyage_From"), texts("Voyage_To")
    lies_still = texts("Distance").str.fullmatch(r"[0.,]*|nil")
    has_ended = _says_something(_saved(as_saved, voyage.heads_of(_DATE, at="arrival")))
    is_a_stay = lies_still & has_ended & ((origins == destinations) | (origins == "") | (destinations == ""))
    # The first row of a passage speaks for its further rows, which may repeat its ports but not its distance.
    starts = _saved(as_saved, voyage.heads_of(*schema.LOG.clock, at="departure"))
    is_first = (starts != "").any(axis=1) & (starts != starts.shift()).any(axis=1)
    is_a_stay &= (origins != "") | (destinations != "")
    return is_a_stay.astype(float).where(is_first).ffill().reindex(draft.cells.index) == 1


def _is_amount(column: str) -> bool:
    return (is_amount(column) and key(column) != key(targets.CARGO_WORK)) or targets.is_burnt(column)


def dates_of_both_ends(as_saved: pd.DataFrame, voyage: VoyagePart) -> dict[str, WrittenDate]:
    """Return the dates of departure and of arrival, which together show the order of day and month."""
    heads = voyage.heads_of(_DATE, at="departure") + voyage.heads_of(_DATE, at="arrival")
    dates = {text: written_date(text) for text in sorted(set(_saved(as_saved, heads).to_numpy().ravel()))}
    return {text: written for text, written in dates.items() if written}


def plain_times(cells: pd.DataFrame) -> pd.Series:
    """Return each row's time, or NaT. The cells must be in the plain form."""
    clocks = cells.reindex(columns=[_DATE, _TIME]).fillna("").to_dict("records")
    return pd.Series([row_time(schema.LOG, clock) for clock in clocks], cells.index, "datetime64[s]")


def finish_part(draft: SheetDraft, voyage: VoyagePart) -> None:
    """Make the part's rows records of the log. Their times must be in the plain form."""
    if schema.TIME_ASSUMED in draft.cells:
        cause = f"a voyage needs the time of day at each end. Map it, or set time_of_day in {draft.mapping.title}."
        draft.parsed.refuse_column(draft.head(_DATE), cause)
        return
    times = plain_times(draft.cells)
    if voyage.name == DEPARTURES:
        _begin_first_stay(draft, times, "first berth")
        draft.put(schema.VOYAGE_PART, schema.LEAVING)
    elif voyage.name == PASSAGES:
        assert voyage.departures is not None
        _time_passages(draft, voyage.departures.reindex(times.index), times)
        draft.put(schema.VOYAGE_PART, schema.PASSAGE)
    else:
        if voyage.name == STAYS:
            _begin_first_stay(draft, times + _MINUTE, "first stay")
            ports = draft.cells.reindex(columns=["Voyage_From", "Voyage_To"], fill_value="")
            draft.put("Voyage_To", ports.Voyage_To.where(ports.Voyage_To != "", ports.Voyage_From))
        told = [name for name in draft.cells if _is_of_the_berth(name)]
        draft.cells = draft.cells[_says_something(draft.cells[told])]
        _put_times(draft, times[draft.cells.index] + _MINUTE)
        draft.put(schema.VOYAGE_PART, schema.WHOLE_STAY)


def _is_of_the_berth(name: str) -> bool:
    if name == "Distance":
        return False
    return is_amount(name) or targets.is_tonnes(name) or name in (schema.HOURS_AT_BERTH, _PURPOSES)


def _put_times(draft: SheetDraft, times: pd.Series) -> None:
    for name, form in ((_DATE, "%Y-%m-%d"), (_TIME, "%H:%M")):
        draft.put(name, np.where(times.isna(), draft.cells.get(name, ""), times.dt.strftime(form)))


def _begin_first_stay(draft: SheetDraft, times: pd.Series, part: str) -> None:
    """Add a record before the first of these times, because the fuel on a log's first row would not count."""
    burnt = [name for name in draft.cells if targets.CONSUMPTION in name]
    if times.isna().all() or not any(draft.cells.at[times.idxmin(), name] for name in burnt):
        return
    # An arrival of the same minute must come before it.
    row, start = times.idxmin(), times.min() - _MINUTE / 2
    cells = {_DATE: f"{start:%Y-%m-%d}", _TIME: f"{start:%H:%M:%S}", "Event": "At berth", "Distance": "0"}
    cells[schema.VOYAGE_PART] = schema.START_OF_STAY
    if port := draft.cells.loc[row].get("Voyage_From"):
        cells |= {"Voyage_From": port, "Voyage_To": draft.cells.loc[row].get("Voyage_To") or port}
    draft.parsed.further.append(FurtherTable(part, schema.LOG, pd.DataFrame(cells, [row], dtype=object)))


def _time_passages(draft: SheetDraft, departures: pd.Series, arrivals: pd.Series) -> None:
    """State each passage's hours, and refuse one that ends before it begins or overlaps another."""
    hours = (arrivals - departures).dt.total_seconds() / 3600
    head = draft.head(_DATE)
    for row in hours.index[hours <= 0]:
        cause = f"the arrival is not after the departure, {spoken(departures[row])} UTC. Correct one of them."
        draft.parsed.refuse_row(row, cause, head)
    voyages = pd.DataFrame({"start": departures, "end": arrivals})[hours > 0].drop_duplicates("start", keep="last")
    voyages = voyages.sort_values("start")
    if "IMO" not in draft.cells or draft.cells.IMO.nunique() == 1:
        for (row, _, end), (next_row, start, _) in zip(voyages.itertuples(), voyages[1:].itertuples(), strict=False):
            if start <= end + _MINUTE and len(draft.parsed.ships) < 2:
                cause = f"this voyage does not end before the one in row {next_row} begins. Correct one of the times."
                draft.parsed.refuse_row(row, cause, head)
    stated = "Time_Since_Previous_Report"
    if stated in draft.cells and "Time_Elapsed_Sailing" not in draft.cells:
        draft.put("Time_Elapsed_Sailing", draft.cells[stated])
    draft.put(stated, [f"{value:.8g}" if value > 0 else "" for value in hours])


def purposes_from_cargo_work(draft: SheetDraft) -> None:
    """Turn "cargo work: yes or no" into the purpose of the call, which decides whether it is a port of call."""
    if targets.CARGO_WORK not in draft.mapped:
        return
    names = {mapping_key(text): ours for text, ours in draft.mapping.names.items()}
    answers = {}
    for text in draft.distinct(targets.CARGO_WORK):
        answers[text] = yes_or_no(names.get(mapping_key(text), text))
        if answers[text] is None and text.lower() not in NOT_REPORTED:
            cause = f'is neither yes nor no. Give "yes" or "no" for it under names in {draft.mapping.title}.'
            draft.refuse_column(targets.CARGO_WORK, text, cause)
    worked = map_distinct(draft.cells.pop(targets.CARGO_WORK), answers.get)
    stated = draft.cells.get(_PURPOSES, [""] * len(worked))
    draft.put(_PURPOSES, list(map(_purposes, worked, stated)))


def _purposes(was_worked: bool | None, stated: str) -> str:
    if was_worked:
        return ";".join(filter(None, ("CargoOperations", stated)))
    return stated or ("" if was_worked is None else "Miscellaneous")
