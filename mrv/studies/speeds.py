"""Resistance, power, fuel and carbon against speed, and the speed that keeps a CII rating."""

import math
from typing import Any

import numpy as np

from mrv.arrays import Array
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


def _rating(own: Curves, slowest_kn: float, top_kn: float) -> Answer:
    given, letter = own.given, own.given.rating
    name = f"Highest speed for CII rating {letter} (kn)"
    if not (limits := own.main.figure("cii", "boundaries")) or not own.days_left:
        reasons = own.main.not_covered("cii") or [
            f"The log runs to the end of {given.year}, so no speed can change its CII."
            if limits
            else "The CII needs the ship's deadweight. Give deadweight_t in ship.toml."
        ]
        return Answer([Figure("cii_speed_kn", name, None)], [], [], reasons)
    if own.subject.cii_so_far(given.year) is None:
        return Answer([Figure("cii_speed_kn", name, None)], [], [], [steady.no_distance(given.year)])
    speeds_kn = np.arange(10 * slowest_kn, math.floor(10 * top_kn) + 1) / 10
    attained, high, low = (own.cii(speeds_kn, factor) for factor in (1, own.subject.band, 1 / own.subject.band))
    found = {key: _highest_kn(speeds_kn, attained, limit) for key, limit in limits.items()}
    ends = [_highest_kn(speeds_kn, end, limits[letter]) for end in (high, low)]
    columns = [
        Column("rating", "Rating", list(limits)),
        Column("limit", "Highest CII", list(limits.values()), 3),
        Column("speed_kn", "Highest speed (kn)", list(found.values()), 1, "none"),
    ]
    now = own.subject.so_far(given.year, "cii", "attained")
    note = f"{own.days_left:.0f} days are left. " + (
        f"The records so far give {now:.3f}." if now else "No distance is logged."
    )
    series = [
        Series("90 %", speeds_kn, high, "band", low=low),
        Series("Attained", speeds_kn, attained, colour=0),
        *(
            Series(f"Limit of {key}", speeds_kn[[0, -1]], [limit] * 2, "dashed", colour)
            for colour, (key, limit) in enumerate(limits.items(), start=1)
        ),
    ]
    return Answer(
        [Figure("cii_speed_kn", name, found[letter], 1, ends, "none")],
        [Table("cii", f"Speed for the rest of {given.year}", columns, note)],
        [Chart(f"CII at the end of {given.year}", "Speed for the rest of the year (kn)", series, "free")],
        ["The CII's speed holds laden and in ballast, up to full power, with no correction for the days to come."],
        [f"No speed from {slowest_kn:g} kn up gives rating {letter} in {given.year}."] * (found[letter] is None),
    )


def _tables(own: Curves, speeds_kn: Array) -> list[Table]:
    first, tables = Column("speed_kn", _ACROSS, speeds_kn, 0), []
    for state, draught_m in own.draughts_m.items():
        curve = own.at(speeds_kn, state)
        columns = [
            *(Column(f"{key}_kN", f"{FORCES[key][0]} (kN)", kn, 0) for key, kn in curve.forces_kn().items()),
            Column("power_kw", "Power (kW)", curve.power_kw, 0),
            Column("fuel_t_day", "Fuel (t a day)", curve.fuel_t()),
            Column("co2_t_day", "CO₂ (t a day)", own.co2_t(curve)),
            *[Column("eeoi", "EEOI (g/t·nm)", own.eeoi(curve), 2)] * (state == "laden"),
        ]
        tables.append(Table(state, f"{state.capitalize()}, at {draught_m:g} m", [first, *columns]))
    for key, title, curves in _variants(own, speeds_kn):
        columns = [Column(column, name, curve.fuel_t()) for column, name, curve in curves]
        tables.append(Table(key, title, [first, *columns], is_long=True))
    return tables


def _variants(own: Curves, speeds_kn: Array) -> list[tuple[str, str, list[tuple[str, str, Curve]]]]:
    return [
        (f"{state}_by_{key}", f"{state.capitalize()}, {title}: fuel (t a day)", curves)
        for state in own.draughts_m
        for key, title, curves in (
            (
                "weather",
                "in head weather",
                [(f"beaufort_{n}", f"Beaufort {n}", own.at(speeds_kn, state, ahead=n)) for n in _BEAUFORTS],
            ),
            (
                "fouling",
                "by fouling",
                [
                    (f"fouling_{n}", f"{n:+} % resistance" if n else "As now", own.at(speeds_kn, state, fouling_pct=n))
                    for n in _FOULINGS_PCT
                ],
            ),
        )
    ]


def _charts(own: Curves, x: Array) -> list[Chart]:
    curves = {state.capitalize(): own.at(x, state) for state in own.draughts_m}
    laden, ballast = curves.values()

    def both(values: Any) -> list[Series]:
        return [Series(name, x, values(curve), colour=place) for place, (name, curve) in enumerate(curves.items())]

    band = Series("90 %, laden", x, laden.fuel_t("high"), "band", low=laden.fuel_t("low"))
    eeoi = [Series("Laden", x, own.eeoi(laden)), Series("With the way back in ballast", x, own.eeoi(laden, ballast))]
    return [
        Chart("Fuel (t a day)", _ACROSS, [band, *both(Curve.fuel_t)]),
        Chart("Brake power (kW)", _ACROSS, both(lambda curve: curve.power_kw)),
        Chart("CO₂ (t a day)", _ACROSS, both(own.co2_t)),
        Chart("EEOI (g CO₂/t·nm)", _ACROSS, eeoi),
        *(
            Chart(f"{name}: resistance (kN)", _ACROSS, [Series(FORCES[k][0], x, kn) for k, kn in c.forces_kn().items()])
            for name, c in curves.items()
        ),
        *(
            Chart(title, _ACROSS, [Series(name, x, curve.fuel_t()) for _, name, curve in variants])
            for _, title, variants in sorted(_variants(own, x), key=lambda each: "fouling" in each[0])
        ),
    ]


def _answer(subject: Subject, given: Speeds) -> Answer:
    if given.ballast_m > given.laden_m:
        raise refusal("ballast_m", f"{given.ballast_m:g} m in ballast is deeper than {given.laden_m:g} m laden.")
    own = Curves(subject, given)
    top_kn = steady.top_speed_kn(subject, own.at(given.speed_kn).conditions, "beaufort", given.fouling_pct)
    chosen, band = own.at(min(given.speed_kn, top_kn)), ("low", "high")
    slowest_kn = max(math.floor(min(_SLOWEST * subject.vessel.reference_speed_kn, top_kn / 2)), 1)
    fastest_kn = max(top_kn, own.at(top_kn, "ballast").top_kn, own.at(top_kn, ahead=0).top_kn)
    cii, factors = _rating(own, slowest_kn, top_kn), (1 / subject.band, subject.band)
    figures = [
        Figure("fuel_t_day", "Fuel, laden (t a day)", chosen.fuel_t()[0], 1, [chosen.fuel_t(end)[0] for end in band]),
        Figure("co2_t_day", "CO₂ (t a day)", own.co2_t(chosen)[0], 1, [own.co2_t(chosen, end)[0] for end in band]),
        Figure("eeoi", "EEOI (g/t·nm)", own.eeoi(chosen)[0], 2, [own.eeoi(chosen, factor=f)[0] for f in factors]),
        Figure("top_speed_kn", "Highest speed, laden (kn)", top_kn),
        *cii.figures,
    ]
    validity = [
        *steady.validity(subject),
        "Resistance is the physics alone; power and fuel have the fit. Fuel includes generators and boilers.",
        "A curve ends at full power.",
        *cii.validity,
    ]
    warnings = [steady.too_fast(given.speed_kn, top_kn)] * (given.speed_kn > top_kn)
    return Answer(
        figures,
        [*cii.tables, *_tables(own, np.arange(slowest_kn, math.floor(fastest_kn) + 1.0))],
        [*_charts(own, np.linspace(slowest_kn, fastest_kn, _POINTS)), *cii.charts],
        validity,
        [*warnings, *steady.beyond(subject, chosen.conditions), *cii.warnings],
    )


speeds = Study(
    "speeds",
    "Speed curves",
    "Resistance, power, fuel, CO₂ and EEOI against speed, and the speed that keeps a CII rating.",
    Speeds,
    _answer,
)
