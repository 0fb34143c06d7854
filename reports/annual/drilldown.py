"""From a figure to its voyages, their ledger rows, and the readings. Pages and the API show the same steps."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import pandas as pd
from django.http import Http404

from mrv.findings.place import Place
from mrv.ledger import Ledger
from mrv.ledger.measuring.densities import source_names
from mrv.ledger.tracing import figure_places
from mrv.regimes.common.account import Account
from mrv.regimes.eu_mrv.breakdown import Contributions, NoSuchFigureError, Selection, by_leg, contributions, is_of_leg
from mrv.report import Report
from mrv.times import moment
from voyages.models import Record

Row = dict[str, Any]
Finder = Callable[[Iterable[Place]], dict[Place, Record]]  # the stored records at these places
LEG_COLUMNS = (
    "kind",
    "number",
    "origin",
    "destination",
    "category",
    "start",
    "end",
    "hours",
    "sea_h",
    "voyage_nm",
    "tonnes",
    "co2_t",
    "has_gap",
)
ENTRY_FACTS = ("start", "end", "consumer", "fuel", "batch", "method", "estimate", "tonnes")
ENTRY_COLUMNS = (*ENTRY_FACTS, "category")
MEASUREMENT_COLUMNS = (
    "start",
    "end",
    "method",
    "fuel",
    "consumer",
    "instrument",
    "opening_t",
    "delivered_t",
    "closing_t",
    "nitrogen_t",
    "tonnes",
    "logged_t",
    "co2_t",
    "density_source",
)
_RECORDS_LISTED = 200


def plain_rows(table: pd.DataFrame, columns: Any) -> list[Row]:
    """As Python's own types, with None for what is missing. Times are UTC."""

    def plain(value: Any) -> Any:
        return None if pd.isna(value) else moment(value) if isinstance(value, pd.Timestamp) else value

    return [{name: plain(value) for name, value in row.items()} for row in table[list(columns)].to_dict("records")]


def account_of(report: Report) -> Account:
    if report.account is None:
        raise Http404
    return report.account


def _contributions(report: Report, selection: Selection) -> Contributions:
    try:
        return contributions(account_of(report), selection)
    except NoSuchFigureError:
        raise Http404 from None


def all_legs(report: Report) -> list[Row]:
    """Voyages and stays in ports of call, those outside the scope included."""
    return plain_rows(by_leg(account_of(report)).as_frame(), LEG_COLUMNS)


def stops(report: Report) -> list[Row]:
    """Stays that are no ports of call, each with the number of its `voyage` and the `reason`."""
    account = account_of(report)
    stays, own = account.stays.take(account.stays.voyage >= 0).as_frame(), account.intervals.as_frame().groupby("stay")
    stays = stays.set_index("number").drop(columns=["start", "end"])
    stays = stays.assign(voyage=stays.voyage + 1).join([own.start.min(), own.end.max()], how="inner")
    return plain_rows(stays.assign(reason=stays.why), ("voyage", "port", "start", "end", "category", "reason"))


def open_figure(report: Report, selection: Selection) -> Row:
    """The `total`, and the `legs` that add up to it. A ratio also has its `divisor`."""
    rows = _contributions(report, selection)
    if selection.per and (selection.divisor.is_of_entries or not selection.is_of_entries):
        raise Http404
    return {
        "total": float(rows.amount.sum()),
        "divisor": float(_contributions(report, selection.divisor).amount.sum()) if selection.per else None,
        "legs": plain_rows(by_leg(account_of(report), rows).as_frame(), (*LEG_COLUMNS, "amount")),
    }


def open_leg(find: Finder, report: Report, selection: Selection, kind: str, number: int) -> Row:
    """The `leg`, and its `rows` in the figure: ledger `entry`s, or intervals with their `record` of the log."""
    account = account_of(report)
    leg = next((leg for leg in all_legs(report) if (leg["kind"], leg["number"]) == (kind, number)), None)
    if leg is None:
        raise Http404
    if leg["category"] == "outside":
        selection = replace(selection, part="outside")
    shares = _contributions(report, selection)
    shares = shares.take(is_of_leg(shares, kind, number))
    table = account.entries if selection.is_of_entries else account.intervals
    own = table.take(shares.row).as_frame().set_index("number").assign(share=shares.share, amount=shares.amount)
    if selection.is_of_entries:
        rows = plain_rows(own.assign(entry=own.index + 1), ("entry", *ENTRY_COLUMNS, "share", "amount"))
    else:
        cargo = (
            own.get(selection.quantity.replace("work_", "cargo_")) if selection.quantity.startswith("work_") else None
        )
        own = own.assign(place=interval_places(account.ledger, own), cargo=cargo)
        rows = plain_rows(own, ("start", "end", "hours", "distance_nm", "cargo", "place", "amount"))
        records = find(own.place)
        rows = [row | {"record": records.get(row["place"])} for row in rows]
    ends = voyage_ends(account.ledger, kind, number)
    return {"leg": leg, "total": float(own.amount.sum()), "rows": rows, "ends": list(find(ends).values())}


def interval_places(ledger: Ledger, intervals: pd.DataFrame) -> list[Place]:
    if ledger.is_scheduled:
        return list(ledger.voyages.place.iloc[intervals[["voyage", "stay"]].max(axis=1)])
    return list(figure_places(ledger)[intervals.event])


def voyage_ends(ledger: Ledger, kind: str, number: int) -> list[Place]:
    """The rows that open and close a voyage, and so give its ports and its cargo."""
    if kind != "voyage" or ledger.is_scheduled:
        return []
    voyage = ledger.voyages.loc[number - 1]
    ends = ("first",) if pd.isna(voyage.arrival) else ("first", "last")
    return [Place.of_row(ledger.events.iloc[voyage[end]]) for end in ends]


def open_entry(find: Finder, report: Report, number: int) -> Row:
    """As `trace_entry`, with its `gases` multiplied out."""
    account = account_of(report)
    if number - 1 not in account.entries.number:
        raise Http404
    row = account.entries.take(account.entries.number == number - 1).as_frame()
    entry = plain_rows(row, row.columns)[0]
    gases = [
        {
            "gas": f"{gas}_t",
            "factor": entry[f"{gas}_factor"],
            "tonnes": entry[f"{gas}_t"],
            "warming_potential": potential,
            "is_measured": entry[f"measured_{gas}_t"] is not None,
        }
        for gas, potential in account.warming.items()
    ]
    weights = {name: entry[name] for name in ("category", "slip_pct", "factor_source", "co2eq_t")}
    return trace_entry(find, account.ledger, number) | weights | {"gases": gases}


def trace_entry(find: Finder, ledger: Ledger, number: int) -> Row:
    """One ledger row, with its `leg`, its interval's `record`, and its `measurements` with theirs."""
    own = ledger.entries.loc[[number - 1]]
    entry = plain_rows(own, own.columns)[0]
    [place] = interval_places(ledger, ledger.intervals.loc[own.interval])
    parts = ledger.parts[(ledger.entry_of_part == number - 1) & (ledger.parts.measurement >= 0)]
    kind = "voyage" if entry["voyage"] >= 0 else "stay"
    return {
        "entry": number,
        **{name: entry[name] for name in ENTRY_FACTS},
        "leg": {"kind": kind, "number": entry[kind] + 1},
        "record": find([place]).get(place),
        "measurements": [
            _measurement(find, ledger, int(index)) | {"share_t": float(tonnes)}
            for index, tonnes in parts.groupby("measurement").tonnes.sum().items()
        ],
    }


def _measurement(find: Finder, ledger: Ledger, index: int) -> Row:
    evidence = ledger.evidence[ledger.evidence.measurement == index].drop_duplicates()
    cited = [
        ledger.records.table(str(name)).loc[own.record, ["time", "file", "row"]]
        for name, own in evidence.groupby("table", observed=True)
    ]
    places = [Place.of_row(row) for row in pd.concat(cited).sort_values("time").itertuples()] if cited else []
    # Minute readings are thousands; the first and the last decide a counter's increase.
    listed = places if len(places) <= _RECORDS_LISTED else places[: _RECORDS_LISTED - 1] + places[-1:]
    records = find(listed)
    soundings = ledger.tank_readings.loc[evidence.record[evidence.table == "soundings"]].sort_values(["time", "tank"])
    return plain_rows(ledger.measurements.loc[[index]], MEASUREMENT_COLUMNS)[0] | {
        "record_count": len(places),
        "records": [records[place] for place in listed if place in records],
        "soundings": plain_rows(
            soundings.assign(source=source_names(soundings.source.to_numpy(int))), soundings.columns
        ),
    }
