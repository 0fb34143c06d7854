"""Resistance, power, fuel and carbon against speed, and the speed that keeps a CII rating."""

import math
from dataclasses import dataclass

import numpy as np

from mrv.arrays import Array
from mrv.regimes import cii
from mrv.studies import steady
from mrv.studies.answer import Answer, Chart, Column, Figure, Series, Table
from mrv.studies.assumptions import refusal
from mrv.studies.curves import FORCES, Curve, Curves, Speeds
from mrv.studies.study import Study
from mrv.studies.subject import Subject

_BEAUFORTS, _FOULINGS_PCT = (0, 4, 6, 8), (-10, 0, 10, 25)
_SLOWEST = 0.45  # of the reference speed
_POINTS, _ACROSS = 60, "Speed (kn)"


def _highest_kn(speeds_kn: Array, attained: Array, limit: float) -> float | None:
    keeps = attained <= limit
    return float(speeds_kn[keeps][-1]) if keeps.any() else None


def _rating_limits(curves: Curves) -> dict[str, float]:
    """Return the highest CII of each rating, or nothing if the ship has no CII."""
    section = curves.main.section(cii.REGIME)
    if section is None:
        return {}
    return section["boundaries"] or {}


def _why_no_rating(curves: Curves) -> list[str]:
    """Return the reasons why no speed can be given for a CII rating. The list is empty if one can."""
    year = curves.inputs.year
    if not _rating_limits(curves):
        return curves.main.not_covered(cii.REGIME) or [
            "The CII needs the ship's deadweight. Give deadweight_t in ship.toml."
        ]
    if not curves.days_left:
        return [f"The log runs to the end of {year}, so no speed can change its CII."]
    if curves.subject.cii_so_far(year) is None:
        return [steady.no_distance(year)]
    return []


def _rating(curves: Curves, slowest_kn: float, top_kn: float) -> Answer:
    """Find the highest speed for the rest of the year that keeps each CII rating."""
    year, letter = curves.inputs.year, curves.inputs.rating
    name = f"Highest speed for CII rating {letter} (kn)"
    reasons = _why_no_rating(curves)
    if reasons:
        return Answer([Figure("cii_speed_kn", name, None)], [], [], reasons)
    limits = _rating_limits(curves)
    speeds_kn = np.arange(10 * slowest_kn, math.floor(10 * top_kn) + 1) / 10
    attained = curves.cii(speeds_kn)
    high = curves.cii(speeds_kn, curves.subject.band)
    low = curves.cii(speeds_kn, 1 / curves.subject.band)
    highest_kn = {rating: _highest_kn(speeds_kn, attained, limit) for rating, limit in limits.items()}
    band_kn = [_highest_kn(speeds_kn, high, limits[letter]), _highest_kn(speeds_kn, low, limits[letter])]
    columns = [
        Column("rating", "Rating", list(limits)),
        Column("limit", "Highest CII", list(limits.values()), 3),
        Column("speed_kn", "Highest speed (kn)", list(highest_kn.values()), 1, "none"),
    ]
    logged = curves.subject.so_far(year, cii.REGIME)
    so_far = "No distance is logged."
    if logged and logged["attained"]:
        so_far = f"The records so far give {logged['attained']:.3f}."
    series = [Series("90 %", speeds_kn, high, "band", low=low), Series("Attained", speeds_kn, attained, colour=0)]
    for colour, (rating, limit) in enumerate(limits.items(), start=1):
        series.append(Series(f"Limit of {rating}", speeds_kn[[0, -1]], [limit, limit], "dashed", colour))
    warnings = []
    if highest_kn[letter] is None:
        warnings.append(f"No speed from {slowest_kn:g} kn up gives rating {letter} in {year}.")
    return Answer(
        [Figure("cii_speed_kn", name, highest_kn[letter], 1, band_kn, "none")],
        [Table("cii", f"Speed for the rest of {year}", columns, f"{curves.days_left:.0f} days are left. {so_far}")],
        [Chart(f"CII at the end of {year}", "Speed for the rest of the year (kn)", series, "free")],
        ["The speed for the CII is the same laden and in ballast. No correction is applied to the days to come."],
        warnings,
    )


@dataclass(frozen=True)
class Variants:
    """The curves of one draught, with one condition changed."""

    key: str
    title: str
    curves: list[tuple[str, str, Curve]]  # each with the key and the head of its column


def _tables(curves: Curves, speeds_kn: Array) -> list[Table]:
    speed_column = Column("speed_kn", _ACROSS, speeds_kn, 0)
    tables = []
    for state, draught_m in curves.draughts_m.items():
        curve = curves.at(speeds_kn, state)
        columns = [speed_column]
        for key, force_kn in curve.forces_kn().items():
            columns.append(Column(f"{key}_kN", f"{FORCES[key][0]} (kN)", force_kn, 0))
        columns.append(Column("power_kw", "Power (kW)", curve.power_kw, 0))
        columns.append(Column("fuel_t_day", "Fuel (t a day)", curve.fuel_t()))
        columns.append(Column("co2_t_day", "CO₂ (t a day)", curves.co2_t(curve)))
        if state == "laden":
            columns.append(Column("eeoi", "EEOI (g/t·nm)", curves.eeoi(curve), 2))
        tables.append(Table(state, f"{state.capitalize()}, at {draught_m:g} m", columns))
    for state in curves.draughts_m:
        for variants in (_by_weather(curves, speeds_kn, state), _by_fouling(curves, speeds_kn, state)):
            columns = [Column(key, head, curve.fuel_t()) for key, head, curve in variants.curves]
            tables.append(Table(variants.key, variants.title, [speed_column, *columns], is_long=True))
    return tables


def _by_weather(curves: Curves, speeds_kn: Array, state: str) -> Variants:
    variants = Variants(f"{state}_by_weather", f"{state.capitalize()}, in head weather: fuel (t a day)", [])
    for beaufort in _BEAUFORTS:
        curve = curves.at(speeds_kn, state, head_beaufort=beaufort)
        variants.curves.append((f"beaufort_{beaufort}", f"Beaufort {beaufort}", curve))
    return variants


def _by_fouling(curves: Curves, speeds_kn: Array, state: str) -> Variants:
    variants = Variants(f"{state}_by_fouling", f"{state.capitalize()}, by fouling: fuel (t a day)", [])
    for pct in _FOULINGS_PCT:
        head = f"{pct:+} % resistance" if pct else "As now"
        variants.curves.append((f"fouling_{pct}", head, curves.at(speeds_kn, state, fouling_pct=pct)))
    return variants


def _charts(curves: Curves, speeds_kn: Array) -> list[Chart]:
    laden, ballast = curves.at(speeds_kn, "laden"), curves.at(speeds_kn, "ballast")

    def both(laden_values: Array, ballast_values: Array) -> list[Series]:
        return [
            Series("Laden", speeds_kn, laden_values, colour=0),
            Series("Ballast", speeds_kn, ballast_values, colour=1),
        ]

    band = Series("90 %, laden", speeds_kn, laden.fuel_t("high"), "band", low=laden.fuel_t("low"))
    eeoi = [
        Series("Laden", speeds_kn, curves.eeoi(laden)),
        Series("With the way back in ballast", speeds_kn, curves.eeoi(laden, ballast)),
    ]
    charts = [
        Chart("Fuel (t a day)", _ACROSS, [band, *both(laden.fuel_t(), ballast.fuel_t())]),
        Chart("Brake power (kW)", _ACROSS, both(laden.power_kw, ballast.power_kw)),
        Chart("CO₂ (t a day)", _ACROSS, both(curves.co2_t(laden), curves.co2_t(ballast))),
        Chart("EEOI (g CO₂/t·nm)", _ACROSS, eeoi),
    ]
    for name, curve in (("Laden", laden), ("Ballast", ballast)):
        forces = [Series(FORCES[key][0], speeds_kn, force_kn) for key, force_kn in curve.forces_kn().items()]
        charts.append(Chart(f"{name}: resistance (kN)", _ACROSS, forces))
    for vary in (_by_weather, _by_fouling):
        for state in curves.draughts_m:
            variants = vary(curves, speeds_kn, state)
            series = [Series(head, speeds_kn, curve.fuel_t()) for _, head, curve in variants.curves]
            charts.append(Chart(variants.title, _ACROSS, series))
    return charts


def _figures(curves: Curves, curve: Curve) -> list[Figure]:
    """Return the figures of a curve that has a single speed."""
    band = curves.subject.band
    fuel_band_t = [curve.fuel_t("low")[0], curve.fuel_t("high")[0]]
    co2_band_t = [curves.co2_t(curve, "low")[0], curves.co2_t(curve, "high")[0]]
    eeoi_band = [curves.eeoi(curve, factor=1 / band)[0], curves.eeoi(curve, factor=band)[0]]
    return [
        Figure("fuel_t_day", "Fuel, laden (t a day)", curve.fuel_t()[0], 1, fuel_band_t),
        Figure("co2_t_day", "CO₂ (t a day)", curves.co2_t(curve)[0], 1, co2_band_t),
        Figure("eeoi", "EEOI (g/t·nm)", curves.eeoi(curve)[0], 2, eeoi_band),
    ]


def _answer(subject: Subject, inputs: Speeds) -> Answer:
    if inputs.ballast_m > inputs.laden_m:
        raise refusal("ballast_m", f"{inputs.ballast_m:g} m in ballast is deeper than {inputs.laden_m:g} m laden.")
    curves = Curves(subject, inputs)
    top_kn = steady.top_speed_kn(subject, curves.at(inputs.speed_kn).conditions, "beaufort", inputs.fouling_pct)
    chosen = curves.at(min(inputs.speed_kn, top_kn))
    slowest_kn = max(math.floor(min(_SLOWEST * subject.vessel.reference_speed_kn, top_kn / 2)), 1)
    fastest_kn = max(top_kn, curves.at(top_kn, "ballast").top_kn, curves.at(top_kn, head_beaufort=0).top_kn)
    for_rating = _rating(curves, slowest_kn, top_kn)
    validity = [
        *steady.validity(subject),
        "Resistance comes from the physics alone. Power and fuel are fitted to the log. Fuel includes generators and "
        "boilers.",
        "A curve ends at full power.",
        *for_rating.validity,
    ]
    warnings = []
    if inputs.speed_kn > top_kn:
        warnings.append(steady.too_fast(inputs.speed_kn, top_kn))
    return Answer(
        [*_figures(curves, chosen), Figure("top_speed_kn", "Highest speed, laden (kn)", top_kn), *for_rating.figures],
        [*for_rating.tables, *_tables(curves, np.arange(slowest_kn, math.floor(fastest_kn) + 1.0))],
        [*_charts(curves, np.linspace(slowest_kn, fastest_kn, _POINTS)), *for_rating.charts],
        validity,
        [*warnings, *steady.beyond(subject, chosen.conditions), *for_rating.warnings],
    )


speeds = Study(
    "speeds",
    "Speed curves",
    "Resistance, power, fuel, CO₂ and EEOI against speed, and the speed that keeps a CII rating.",
    Speeds,
    _answer,
)
