"""A ship's place among those of its type in EMSA's publication."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from mrv.arrays import Array
from mrv.report import Report
from mrv.times import moment
from mrv.verification.publication import Publication, read_publication
from mrv.wording import words

# The documentation shows both functions as imports from this module.
__all__ = ["place_among_peers", "read_publication"]

_LEAST_PEERS = 5
# An outlier lies outside Tukey's fences, which are set at least 5 % beyond the quartiles.
_FENCE_RANGES, _LEAST_FENCE = 1.5, 1.05
# A published figure this far from the type's median is absurd. Cargo in the wrong unit is 1000 times off.
_ABSURD_FACTOR = 50.0
_POSSIBLE = {
    "co2_kg_nm": (3.0, 6000.0),
    "fuel_kg_nm": (1.0, 2000.0),
    "speed_kn": (1.0, 45.0),
    "co2_t": (1.0, 1e6),
    "sea_h": (1.0, 366 * 24.0),
    "co2_t_per_t_fuel": (0.5, 3.3),
}
_TOTALS = ("co2_t", "sea_h")
_UNFINISHED = timedelta(days=7)
_EMSA_TYPES = {
    "refrigerated_cargo_ship": "Refrigerated cargo carrier",
    "cruise_ship": "Passenger ship",
    "offshore_ship": "Other ship types",
    "other": "Other ship types",
}
_SUBTYPES = {"cruise_ship": "cruise", "offshore_ship": "offshore"}
_WORK_UNITS = {"mass": "t", "freight": "t", "volume": "m³", "deadweight": "dwt", "passengers": "pax"}


@dataclass(frozen=True)
class Indicator:
    """One of the ship's figures, among the same figure of the other ships of its type."""

    key: str
    name: str
    unit: str
    value: float
    peers: int
    left_out: int  # The number of published figures that are zero or absurd.
    p5: float
    p25: float
    p50: float
    p75: float
    p95: float
    percentile: float  # The share of peers below the ship. Those equal to it count half.
    is_outlier: bool
    published: float | None  # The ship's own figure in this publication.
    message: str


@dataclass(frozen=True)
class PublishedLine:
    """The ship's own row of the publication, as it is published. A zero stays a zero."""

    name: str
    ship_type: str
    period: str
    partial: bool
    fuel_t: float | None
    co2_t: float | None
    time_at_sea_h: float | None
    distance_nm: float | None  # The fuel, divided by the fuel per distance.
    technical_efficiency_kind: str | None
    technical_efficiency_g_t_nm: float | None
    co2_difference_pct: float | None  # By how much the report exceeds this row, if both cover the same year.


@dataclass(frozen=True)
class Placement:
    year: int
    ship_type: str
    peers: int
    indicators: tuple[Indicator, ...]
    own: PublishedLine | None
    notes: tuple[str, ...]


class _ShipFigure(NamedTuple):
    key: str  # The name of the publication's column.
    name: str
    unit: str
    value: float | None


def place_among_peers(report: Report, publication: Publication) -> Placement:
    """Compare the report's main figures with those that EMSA has published for the other ships of its type."""
    ships = _with_derived_columns(publication.ships)
    ship_type = emsa_type(report.ship.type, ships.ship_type.unique())
    is_this_ship = ships.imo == report.ship.imo
    is_same_type = ships.ship_type.str.casefold() == ship_type.casefold()
    peers = ships[is_same_type & ~ships.partial & ~is_this_ship].drop_duplicates("imo")
    # The row of a whole year is preferred to that of a partial report.
    ship_rows = ships[is_this_ship].sort_values("partial", kind="stable").to_dict("records")
    ship_row = ship_rows[0] if ship_rows else None

    indicators, unplaced = [], []
    for figure in _ship_figures(report):
        if figure.value is None or (figure.key in _TOTALS and report.is_partial):
            continue
        column, published = _published_values(figure.key, report, peers, ship_row)
        usable = _usable(figure.key, column)
        if len(usable) < _LEAST_PEERS:
            unplaced.append(figure.name)
        else:
            indicators.append(_indicator(figure, float(figure.value), usable, int(column.count()), published))
    line = _published_line(ship_row, report, publication.year) if ship_row else None
    notes = tuple(_notes(report, publication.year, ship_type, line, unplaced))
    return Placement(publication.year, ship_type, len(peers), tuple(indicators), line, notes)


def _with_derived_columns(ships: pd.DataFrame) -> pd.DataFrame:
    distance_nm = _ratio(ships.fuel_t * 1000, ships.fuel_kg_nm)
    return ships.assign(
        distance_nm=distance_nm,
        speed_kn=_ratio(distance_nm, ships.sea_h),
        co2_t_per_t_fuel=_ratio(ships.co2_t, ships.fuel_t),
    )


def _published_values(
    key: str, report: Report, peers: pd.DataFrame, ship_row: dict[str, Any] | None
) -> tuple[pd.Series, float | None]:
    """Return one figure as it is published for the peers, and for the ship itself."""
    if key == "efficiency_g_t_nm" and report.mrv:
        # An EIV is higher than the same ship's EEDI, so only values of the same kind are compared.
        kind = report.mrv["technical_efficiency"]["kind"]
        peers = peers[peers.efficiency_kind == kind]
        if ship_row and ship_row["efficiency_kind"] != kind:
            ship_row = None
    return peers[key], _finite(ship_row[key]) if ship_row else None


def _ratio(numerator: pd.Series, denominator: pd.Series) -> pd.Series:
    return numerator / denominator.where(denominator > 0)


def _finite(value: float) -> float | None:
    return float(value) if np.isfinite(value) else None


def emsa_type(ship_type: str, published_types: list[str]) -> str:
    """Return EMSA's name for a ship type. That is the name of its subtype, if the publication has one."""
    if subtype := _SUBTYPES.get(ship_type):
        for name in published_types:
            if subtype in name.lower():
                return name
    return _EMSA_TYPES.get(ship_type) or words(ship_type)


def _ship_figures(report: Report) -> Iterator[_ShipFigure]:
    """Yield the figures to compare. For a ship with nothing in scope, only the technical efficiency has a value."""
    section = report.mrv
    if section is None:
        return
    per_nm, efficiency = section["indicators"]["per_nm"], section["technical_efficiency"]
    co2_t, fuel_t, sea_h = section["co2_t"]["total"], sum(section["fuel_t"].values()), section["time_at_sea_h"]
    yield _ShipFigure("co2_kg_nm", "CO₂ per distance", "kg/nm", per_nm["co2_kg"])
    yield _ShipFigure("fuel_kg_nm", "Fuel per distance", "kg/nm", per_nm["fuel_kg"])
    for measure, ratios in section["indicators"]["per_transport_work"].items():
        cargo = "freight" if measure == "mass" and report.ship.type == "ro_pax_ship" else measure
        unit = f"g/({_WORK_UNITS[cargo]}·nm)"
        yield _ShipFigure(f"co2_g_{cargo}_nm", f"CO₂ per transport work ({cargo})", unit, ratios["co2_g"])
    efficiency_name = f"Technical efficiency ({efficiency['kind']})"
    yield _ShipFigure("efficiency_g_t_nm", efficiency_name, "g/(t·nm)", efficiency["value"])
    if sea_h:
        yield _ShipFigure("speed_kn", "Mean speed", "kn", section["distance_nm"] / sea_h)
    if fuel_t or co2_t:
        yield _ShipFigure("co2_t", "Total CO₂", "t", co2_t)
        yield _ShipFigure("sea_h", "Time at sea", "h", sea_h)
    if fuel_t:
        yield _ShipFigure("co2_t_per_t_fuel", "CO₂ per tonne of fuel", "t/t", co2_t / fuel_t)


def _usable(key: str, column: pd.Series) -> Array:
    """Return the published values without those that are missing, zero or absurd."""
    positive = column[column > 0]
    if key in _POSSIBLE:
        least, most = _POSSIBLE[key]
    else:
        least, most = positive.median() / _ABSURD_FACTOR, positive.median() * _ABSURD_FACTOR
    return positive[positive.between(least, most)].to_numpy()


def _indicator(
    figure: _ShipFigure, value: float, usable: Array, published_count: int, published: float | None
) -> Indicator:
    p5, p25, p50, p75, p95 = np.percentile(usable, [5, 25, 50, 75, 95]).tolist()
    percentile = float(50 * (np.mean(usable < value) + np.mean(usable <= value)))
    # The fences are ratios, because ships' figures differ by factors and not by fixed amounts.
    fence = max((p75 / p25) ** _FENCE_RANGES, _LEAST_FENCE)
    is_outlier = not p25 / fence <= value <= p75 * fence
    message = f"Higher than {percentile:.0f} % of {len(usable)} ships of the type."
    if is_outlier:
        direction = "high" if value > p50 else "low"
        message += f" That is unusually {direction}. Ask for the reason."
    return Indicator(
        key=figure.key,
        name=figure.name,
        unit=figure.unit,
        value=value,
        peers=len(usable),
        left_out=published_count - len(usable),
        p5=p5,
        p25=p25,
        p50=p50,
        p75=p75,
        p95=p95,
        percentile=percentile,
        is_outlier=is_outlier,
        published=published,
        message=message,
    )


def _published_line(row: dict[str, Any], report: Report, year: int) -> PublishedLine:
    is_same_period = year == report.year and not row["partial"] and not report.is_partial
    co2_difference_pct = None
    if report.mrv and is_same_period and row["co2_t"] > 0:
        co2_difference_pct = 100 * (report.mrv["co2_t"]["total"] / row["co2_t"] - 1)
    return PublishedLine(
        name=row["name"],
        ship_type=row["ship_type"],
        period=row["period"] or str(year),
        partial=bool(row["partial"]),
        fuel_t=_finite(row["fuel_t"]),
        co2_t=_finite(row["co2_t"]),
        time_at_sea_h=_finite(row["sea_h"]),
        distance_nm=_finite(row["distance_nm"]),
        technical_efficiency_kind=row["efficiency_kind"] or None,
        technical_efficiency_g_t_nm=_finite(row["efficiency_g_t_nm"]),
        co2_difference_pct=co2_difference_pct,
    )


def _notes(report: Report, year: int, ship_type: str, line: PublishedLine | None, unplaced: list[str]) -> Iterator[str]:
    if report.mrv is None:
        yield f"There are no figures to compare. {report.not_covered['mrv']}"
    elif report.is_partial:
        yield "The report is for part of a year, so its totals are not compared."
    elif moment(report.ledger.events.time.max()) < report.period.end - _UNFINISHED:
        yield "The log ends before the year does, so the totals may still grow."
    if year != report.year:
        yield f"The publication is for {year}, and the report is for {report.year}."
    if line and line.ship_type.casefold() != ship_type.casefold():
        yield f"EMSA lists this ship under {line.ship_type}, not {ship_type}. Check the ship's type."
    if unplaced:
        yield f"Fewer than {_LEAST_PEERS} ships of the type have a usable figure for: {'; '.join(unplaced)}."
