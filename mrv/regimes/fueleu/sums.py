"""The sums in FuelEU's tables, each with the ledger's rows behind it."""

import numpy as np

from mrv.arrays import Array, divide, totals
from mrv.regimes import Sum
from mrv.regimes.common.tally import Tally
from mrv.regimes.fueleu.energy import Energy
from mrv.regimes.fueleu.formulas import GRAMS_PER_TONNE
from mrv.regimes.fueleu.ice import Ice
from mrv.regimes.fueleu.pathways import Pathway
from mrv.regimes.fueleu.scope import CATEGORIES

CATEGORY_NAMES = {
    "between": "Voyages between Member States' ports",
    "outermost": "Such voyages to or from an outermost region",
    "third_country": "Voyages to or from a third country",
    "in_port": "Stays in Member States' ports of call",
    "exempt": "Voyages and stays that a Member State has exempted",
}


def pathway_name(pathway: Pathway) -> str:
    parts = [pathway.fuel]
    if pathway.batch:
        parts.append(pathway.batch)
    if pathway.factors.slip_pct:
        parts.append(f"{pathway.factors.slip_pct:g} % slip")
    if pathway.fallback:
        parts.append(f"as {pathway.counted_as}")
    return ", ".join(parts)


def make_sums(tally: Tally, energy: Energy) -> dict[str, Sum]:
    """Return every sum by its key. The tally runs over all of the ledger's entries and intervals."""
    counted_t = _spread_over_rows_t(energy, energy.counted_mj)
    sums = [
        *_fuel_sums(tally, energy, counted_t),
        *_scope_sums(tally, energy),
        *_result_sums(tally, energy, counted_t * energy.mj_per_t[energy.rows.pathway]),
    ]
    if energy.ice:
        sums += _ice_sums(tally, energy.ice)
    return {total.opens: total for total in sums}


def _spread_over_rows_t(energy: Energy, by_pathway_mj: Array) -> Array:
    """Turn each pathway's energy into tonnes for each row.

    Up to a fuel's share in scope, its rows give in proportion. Beyond that, their halves out of scope do.
    """
    rows, in_scope_mj = energy.rows, energy.in_scope_mj
    is_beyond = (by_pathway_mj > in_scope_mj) & (energy.used_mj > in_scope_mj)
    of_scope = np.where(is_beyond, 1.0, divide(by_pathway_mj, in_scope_mj, 1.0))
    of_rest = np.where(is_beyond, divide(by_pathway_mj - in_scope_mj, energy.used_mj - in_scope_mj), 0.0)
    return rows.in_scope_t * of_scope[rows.pathway] + (rows.used_t - rows.in_scope_t) * of_rest[rows.pathway]


def _fuel_sums(tally: Tally, energy: Energy, counted_t: Array) -> list[Sum]:
    rows, entry_count = energy.rows, len(energy.ledger.entries)
    sums = []

    def add(key: str, name: str, unit: str, values: Array, rule: str) -> None:
        """Add the sum over all fuel, and one for each pathway."""
        decimals = 0 if unit == "MJ" else 3
        sums.append(tally.entries(f"fuel-{key}", name, totals(rows.entry, values, entry_count), unit, rule, decimals))
        for position, pathway in enumerate(energy.pathways):
            by_entry = totals(rows.entry, np.where(rows.pathway == position, values, 0.0), entry_count)
            title = f"{name}: {pathway_name(pathway)}"
            sums.append(tally.entries(f"fuel-{position + 1}-{key}", title, by_entry, unit, rule, decimals))

    allocated_t = _spread_over_rows_t(energy, energy.allocated_mj)
    counted_mj = counted_t * energy.mj_per_t[rows.pathway]
    emissions_t = counted_mj * energy.wtw_g_mj[rows.pathway] / GRAMS_PER_TONNE
    spread = "Each fuel's amount is spread over its ledger entries in proportion."
    add("used", "Fuel used", "t", rows.used_t, "All fuel of the voyages and stays that are at least partly in scope.")
    add("in-scope", "Fuel in scope", "t", rows.in_scope_t, "Tonnes × the share of the voyage or stay.")
    add("allocated", "Fuel allocated", "t", allocated_t, f"The fuel that fills the energy in scope. {spread}")
    add("ice", "Fuel deducted for ice", "t", allocated_t - counted_t, spread)
    add("counted", "Fuel counted", "t", counted_t, f"The fuel allocated, minus any deduction for ice. {spread}")
    add("energy", "Energy counted", "MJ", counted_mj, "Tonnes counted × 1000 × the calorific value.")
    add("rewarded", "Energy with reward", "MJ", counted_mj * energy.reward[rows.pathway], "Energy counted × reward.")
    rule = "Energy counted × the fuel's intensity, well to wake."
    add("emissions", "Emissions, well to wake", "t CO₂eq", emissions_t, rule)
    return sums


def _scope_sums(tally: Tally, energy: Energy) -> list[Sum]:
    scope = energy.scope
    used_rule = "Tonnes × 1000 × the calorific value."
    in_scope_rule = "The fuel's energy × the share of the voyage or stay."

    def share_of_energy(key: str, name: str, share: Array, rule: str) -> Sum:
        return tally.intervals(key, name, energy.whole_by_interval_mj * share, "MJ", rule, 0)

    sums = []
    for category, name in CATEGORY_NAMES.items():
        key, column = category.replace("_", "-"), CATEGORIES.index(category)
        sums += [
            share_of_energy(f"{key}-used", f"{name}: energy used", scope.time[:, column], used_rule),
            share_of_energy(f"{key}-in-scope", f"{name}: energy in scope", scope.counted[:, column], in_scope_rule),
        ]
    return [
        *sums,
        share_of_energy("all-used", "Energy of the fuel used", scope.touched, used_rule),
        share_of_energy("all-in-scope", "Energy of the fuel in scope", scope.share, in_scope_rule),
    ]


def _result_sums(tally: Tally, energy: Energy, counted_mj: Array) -> list[Sum]:
    shore_mj = energy.shore_by_interval_mj
    energy_mj = energy.by_interval(counted_mj) + shore_mj
    rewarded_mj = energy.by_interval(counted_mj * energy.reward[energy.rows.pathway]) + shore_mj
    margin_g_mj = 0.0 if energy.intensity_g_mj is None else energy.limit_g_mj - energy.intensity_g_mj
    balance_t = energy_mj * margin_g_mj / GRAMS_PER_TONNE
    rewarded_rule = "The fuel's energy counted, with the reward for RFNBOs, plus shore power."
    balance_rule = "(The limit − the whole period's intensity) × the row's energy counted."
    return [
        tally.intervals(
            "shore-power", "Shore power", shore_mj, "MJ", "kWh × 3.6 × the share of the voyage or stay.", 0
        ),
        tally.intervals("energy", "Energy", energy_mj, "MJ", "The fuel's energy counted, plus shore power.", 0),
        tally.intervals("rewarded", "Energy with reward", rewarded_mj, "MJ", rewarded_rule, 0),
        tally.intervals("balance", "Compliance balance", balance_t, "t CO₂eq", balance_rule, 3),
    ]


def _ice_sums(tally: Tally, ice: Ice) -> list[Sum]:
    rule = "Each voyage counts with its share in scope."
    split_rule = f"{rule} A report is split by its hours in ice, or by its distance in ice if it gives no hours."
    return [
        tally.intervals("voyage-energy", "Energy of voyages", ice.voyage_mj, "MJ", rule, 0),
        tally.intervals("ice-energy", "Energy in ice", ice.in_ice_mj, "MJ", split_rule, 0),
        tally.intervals("voyage-distance", "Distance of voyages", ice.voyage_nm, "nm", rule),
        tally.intervals("ice-distance", "Distance in ice", ice.in_ice_nm, "nm", rule),
    ]
