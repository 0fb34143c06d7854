"""Builders for an LNG carrier: its voyages, surveys and gas meters."""

from tests.support.ships import arrival, at, departure, report_of

SOURCES = [
    {"id": "ME", "kind": "main_engine", "class": "lng_otto_slow", "power_kw": 25000},
    {"id": "AE", "kind": "auxiliary_engine", "class": "lng_otto_medium", "power_kw": 12000},
    {"id": "GCU", "kind": "gas_combustion_unit"},
]
METHANE, NITROGEN = 16.04246, 28.0134  # kg/kmol


def day(number):
    return f"2025-03-{number + 1:02} 00:00"


def gas(**tonnes):
    return {f"{consumer}_Consumption_LNG": mass for consumer, mass in tonnes.items()}


def laden(first=None, **cells):
    start = departure(day(0), "USSAB", "NLRTM", **first or {})
    return [start, arrival(day(10), "NLRTM", nm=4000, **cells or gas(ME=800))]


def round_trip():
    return [
        *laden(),
        departure(day(11), "NLRTM", "USSAB", **gas(AE=15)),
        arrival(day(21), "USSAB", nm=4000, **gas(ME=600)),
    ]


def survey(number, kind, volume_m3, density=450, **cells):
    return at(day(number), Survey=kind, Volume_m3=volume_m3, Density_kg_m3=density, **cells)


def surveys(**cells):
    volumes = [(0, "closing", 170000), (10, "opening", 168000), (11, "closing", 3000), (21, "opening", 1600)]
    return [survey(*row, **cells) for row in volumes]


def meter(name="M", source="ME", line="supply", unit="t"):
    return {"id": name, "source": source, "line": line, "unit": unit}


def counter(increase, name="M", days=(0, 10), **cells):
    return [
        at(day(number), Meter=name, Fuel_Type="LNG", Reading=value, **cells)
        for number, value in zip(days, (0, increase), strict=True)
    ]


def folder(plan, log=None, fitted=(), sources=SOURCES, **tables):
    particulars = {"type": "lng_carrier", "cargo_capacity_m3": 174000, "sources": sources, "meters": list(fitted)}
    return {"ship": particulars | {"plan": {"method": "A", **plan}}, "log": log or laden(), **tables}


def surveyed(ctms, plan=None, **options):
    return report_of(**folder({"boil_off": "ctms", **(plan or {})}, ctms=ctms, **options))


def metered(readings, unit="t", plan=None, **options):
    options = {"fitted": [meter(unit=unit)]} | options
    return report_of(**folder({"boil_off": "meters", **(plan or {})}, meters=readings, **options))


def nitrogen_by_mass(mol_pct):
    return mol_pct * NITROGEN / (mol_pct * NITROGEN + (100 - mol_pct) * METHANE)
