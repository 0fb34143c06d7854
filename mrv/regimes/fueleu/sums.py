"""The ledger's rows behind each sum in FuelEU's tables."""

import numpy as np

from mrv.arrays import Array, divide, totals
from mrv.regimes import Amounts
from mrv.regimes.fueleu.energy import Energy
from mrv.regimes.fueleu.formulas import GRAMS_PER_TONNE
from mrv.regimes.fueleu.pathways import Pathway
from mrv.regimes.fueleu.scope import CATEGORIES

CATEGORY_NAMES = {
    "between": "Voyages between Member States' ports",
    "outermost": "Such voyages with an end in an outermost region",
    "third_country": "Voyages to or from a third country",
    "in_port": "Stays in Member States' ports of call",
    "exempt": "Voyages and stays that a Member State has exempted",
}


def pathway_name(own: Pathway) -> str:
    parts = [own.fuel, own.batch, f"{own.factors.slip_pct:g} % slip" * bool(own.factors.slip_pct)]
    return ", ".join(filter(None, parts)) + f", as {own.counted_as}" * bool(own.fallback)


def _spread(energy: Energy, of_pathways_mj: Array) -> Array:
    """Tonnes for each row. Up to a fuel's share in scope its rows give in proportion; beyond, their other halves."""
    rows, in_scope_mj = energy.rows, energy.in_scope_mj
    beyond = (of_pathways_mj > in_scope_mj) & (energy.used_mj > in_scope_mj)
    of_share = np.where(beyond, 1.0, divide(of_pathways_mj, in_scope_mj, 1.0))
    of_rest = np.where(beyond, divide(of_pathways_mj - in_scope_mj, energy.used_mj - in_scope_mj), 0.0)
    return rows.in_scope_t * of_share[rows.line] + (rows.used_t - rows.in_scope_t) * of_rest[rows.line]


def _of_entries(energy: Energy, name: str, unit: str, values: Array, rule: str, decimals: int) -> Amounts:
    given = values != 0
    entries, place = np.unique(energy.rows.entry[given], return_inverse=True)
    return Amounts(name, unit, entries, totals(place, values[given], len(entries)), rule, True, decimals)


def _of_intervals(name: str, unit: str, values: Array, rule: str, decimals: int = 0) -> Amounts:
    return Amounts(name, unit, np.flatnonzero(values), values[values != 0], rule, False, decimals)


def amounts(energy: Energy) -> dict[str, Amounts]:
    rows = energy.rows
    mj_per_t, counted_t = energy.mj_per_t[rows.line], _spread(energy, energy.counted_mj)
    counted_mj, allocated_t = counted_t * mj_per_t, _spread(energy, energy.allocated_mj)
    wtw_g_mj = np.array([own.wtw_g_mj for own in energy.pathways], dtype=np.float64)[rows.line]
    spread = "Each fuel's amount is spread over its rows in proportion."
    columns = {
        "used": ("Fuel used", "t", rows.used_t, "All fuel of voyages and stays not wholly out of scope.", 3),
        "in-scope": ("Fuel in scope", "t", rows.in_scope_t, "Tonnes × the share of the voyage or stay.", 3),
        "allocated": ("Fuel allocated", "t", allocated_t, f"The fuel that fills the energy in scope. {spread}", 3),
        "ice": ("Fuel deducted for ice", "t", allocated_t - counted_t, spread, 3),
        "counted": ("Fuel counted", "t", counted_t, f"The fuel allocated, less any deduction for ice. {spread}", 3),
        "energy": ("Energy counted", "MJ", counted_mj, "Tonnes counted × 1000 × the calorific value.", 0),
        "rewarded": ("Energy with reward", "MJ", counted_mj * energy.reward[rows.line], "Energy counted × reward.", 0),
        "emissions": (
            "Emissions, well to wake", "t CO₂eq", counted_mj * wtw_g_mj / GRAMS_PER_TONNE,
            "Energy counted × the fuel's intensity, well to wake.", 3,
        ),
    }  # fmt: skip
    found = {}
    for key, (name, unit, values, rule, decimals) in columns.items():
        found[f"fuel-{key}"] = _of_entries(energy, name, unit, values, rule, decimals)
        for line, own in enumerate(energy.pathways):
            own_values, own_name = np.where(rows.line == line, values, 0.0), f"{name}: {pathway_name(own)}"
            found[f"fuel-{line + 1}-{key}"] = _of_entries(energy, own_name, unit, own_values, rule, decimals)
    return found | _of_scope(energy) | _of_results(energy, counted_mj) | _of_ice(energy)


def _of_scope(energy: Energy) -> dict[str, Amounts]:
    scope, whole_mj, found = energy.scope, energy.whole_by_interval_mj, {}
    used, in_scope = "Tonnes × 1000 × the calorific value.", "The fuel's energy × the share of the voyage or stay."
    for category, name in CATEGORY_NAMES.items():
        time, counted = (table[:, CATEGORIES.index(category)] for table in (scope.time, scope.counted))
        key = category.replace("_", "-")
        found[f"{key}-used"] = _of_intervals(f"{name}: energy used", "MJ", whole_mj * time, used)
        found[f"{key}-in-scope"] = _of_intervals(f"{name}: energy in scope", "MJ", whole_mj * counted, in_scope)
    found["all-used"] = _of_intervals("Energy of the fuel used", "MJ", whole_mj * scope.touched, used)
    found["all-in-scope"] = _of_intervals("Energy of the fuel in scope", "MJ", whole_mj * scope.share, in_scope)
    return found


def _of_results(energy: Energy, counted_mj: Array) -> dict[str, Amounts]:
    shore_mj = energy.shore_by_interval_mj
    energy_mj = energy.by_interval(counted_mj) + shore_mj
    rewarded_mj = energy.by_interval(counted_mj * energy.reward[energy.rows.line]) + shore_mj
    margin_g_mj = 0.0 if energy.intensity_g_mj is None else energy.limit_g_mj - energy.intensity_g_mj
    by_margin = "(The limit − the whole period's intensity) × the row's energy counted."
    return {
        "shore-power": _of_intervals("Shore power", "MJ", shore_mj, "kWh × 3.6 × the share of the voyage or stay."),
        "energy": _of_intervals("Energy", "MJ", energy_mj, "The fuel's energy counted, and shore power."),
        "rewarded": _of_intervals("Energy with reward", "MJ", rewarded_mj, "The same, with the reward for RFNBOs."),
        "balance": _of_intervals(
            "Compliance balance", "t CO₂eq", energy_mj * margin_g_mj / GRAMS_PER_TONNE, by_margin, 3
        ),
    }


def _of_ice(energy: Energy) -> dict[str, Amounts]:
    if (ice := energy.ice) is None:
        return {}
    share, part = "Each voyage at its share in scope.", "A row is divided by its hours in ice, or else by its distance."
    return {
        "voyage-energy": _of_intervals("Energy of voyages", "MJ", ice.voyage_mj, share),
        "ice-energy": _of_intervals("Energy in ice", "MJ", ice.in_ice_mj, f"{share} {part}"),
        "voyage-distance": _of_intervals("Distance of voyages", "nm", ice.voyage_nm, share, 1),
        "ice-distance": _of_intervals("Distance in ice", "nm", ice.in_ice_nm, share, 1),
    }
