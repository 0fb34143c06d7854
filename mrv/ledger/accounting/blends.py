"""A blend is measured as one fuel, and reported as its pure components, burnt pro rata."""

from dataclasses import replace

import numpy as np

from mrv.arrays import Array, Indices, Texts, Times, divide, totals
from mrv.errors import Fault, InputError
from mrv.findings import Finding, catalogue
from mrv.grouping import last_rows, rows_of_groups
from mrv.ledger.accounting.allocation import Allocation, PartsByPiece
from mrv.ledger.factors import FactorTable
from mrv.ledger.inputs.deliveries import BlendComponents
from mrv.ledger.inputs.gathering import LedgerInputs
from mrv.records.fuels import BLEND, blend_number, is_blend
from mrv.records.named_blends import NamedBlend, named_blend
from mrv.records.settings.ship import Source
from mrv.times import moment


def _blend_numbers(blends: BlendComponents, fuel: Texts, batch: Texts, times: Times) -> Texts:
    """Return the note that each row names by its stock or its batch, or else the blend that was delivered last."""
    if not len(blends):
        raise InputError([Fault("bunkers", "the records name a Blend, and no delivery note gives its components.")])
    blends = blends.take(np.argsort(blends.time, kind="stable"))
    last_delivered = blends.blend[np.maximum(np.searchsorted(blends.time, times, "right") - 1, 0)]
    named = batch.copy()
    for code in set(fuel) - {BLEND}:
        named[fuel == code] = blend_number(code)
    return np.where(named == "", last_delivered, named)


def co2_per_tonne(inputs: LedgerInputs, grid: Allocation, sources: dict[str, Source]) -> Array:
    """Return the CO2 that a tonne of fuel gives in each cell."""
    yields, years = np.zeros(grid.shape), grid.start.astype("datetime64[Y]")
    for year in np.unique(years):
        factors, is_in_year = FactorTable(inputs.law, inputs.ship.plan, moment(year).date()), years == year
        for fuel_index, consumer_index in np.ndindex(grid.shape[:2]):
            fuel, source = grid.fuels[fuel_index], sources[grid.consumers[consumer_index]]
            by_piece = _co2_per_tonne_by_piece(inputs, grid, factors, fuel, source)
            yields[fuel_index, consumer_index, is_in_year] = by_piece[is_in_year]
    return yields


def _co2_per_tonne_by_piece(
    inputs: LedgerInputs, grid: Allocation, factors: FactorTable, fuel: str, source: Source
) -> Array:
    def co2_of(code: str) -> float:
        return factors.of(code, source).emitted("co2")

    piece_count = len(grid.hours)
    if not is_blend(fuel):
        return np.full(piece_count, co2_of(fuel))
    named = named_blend(fuel)
    if named:
        return np.full(piece_count, sum(share * co2_of(code) for code, share in named.shares.items()))
    blends = inputs.blends
    numbers = _blend_numbers(blends, np.full(piece_count, fuel, object), _main_batches(grid, fuel, source), grid.start)
    co2_of_blend = dict.fromkeys(blends.blend, 0.0)
    for number, code, share in zip(blends.blend, blends.fuel, blends.share, strict=True):
        co2_of_blend[number] += share * co2_of(code)
    return np.array([co2_of_blend[number] for number in numbers])


def _main_batches(grid: Allocation, fuel: str, source: Source) -> Texts:
    """Return for each piece the batch from which the log takes most of this fuel in the piece's interval."""
    logged = grid.logged()
    logged = logged.take((logged.fuel == fuel) & (logged.consumer == source.id))
    logged = logged.take(np.argsort(logged.tonnes, kind="stable"))
    largest = logged.take(last_rows(logged.interval))
    batch_of_interval = np.full(grid.interval[-1] + 1, "", object)
    batch_of_interval[largest.interval] = largest.batch
    return batch_of_interval[grid.interval]


def by_component(
    inputs: LedgerInputs, parts: PartsByPiece, grid: Allocation, sources: dict[str, Source]
) -> PartsByPiece:
    """Replace each part of a blend with a part for each of the blend's components."""
    codes = sorted(filter(is_blend, set(parts.fuel)))
    if not codes:
        return parts
    # For each component: its part, the row of `parts` that it comes from, and its share of that row's mass.
    tables, rows, shares = [], [], []
    noted = np.flatnonzero(np.isin(parts.fuel, [code for code in codes if not named_blend(code)]))
    if len(noted):
        blends = inputs.blends
        numbers = _blend_numbers(blends, parts.fuel[noted], parts.batch[noted], grid.start[parts.piece[noted]])
        row, component = np.nonzero(numbers[:, None] == blends.blend)
        tables.append(replace(parts.take(noted[row]), fuel=blends.fuel[component], batch=blends.batch[component]))
        rows.append(noted[row])
        shares.append(blends.share[component])
    for blend in filter(None, map(named_blend, codes)):
        of_blend = np.flatnonzero(parts.fuel == blend.code)
        wholes = parts.take(of_blend)
        for fuel, share in blend.shares.items():
            tables.append(replace(wholes, fuel=np.full(len(wholes), fuel, object)))
            rows.append(of_blend)
            shares.append(np.full(len(wholes), share))
        _remark_on_name(inputs, blend, wholes, grid)
    components, mass_share = PartsByPiece.concatenate(tables), np.concatenate(shares)
    factors = FactorTable(inputs.law, inputs.ship.plan, moment(grid.end[-1]).date())
    carbon_share = _carbon_shares(components, np.concatenate(rows), mass_share, factors, sources)
    components = replace(components.scaled(mass_share), measured_co2_t=components.measured_co2_t * carbon_share)
    return PartsByPiece.concatenate([parts.take(~np.isin(parts.fuel, codes)), components])


def _carbon_shares(
    components: PartsByPiece, whole: Indices, mass_share: Array, factors: FactorTable, sources: dict[str, Source]
) -> Array:
    """Return each component's share in the CO2 of its `whole` part. Without any carbon, it is the share of the mass."""
    carbon = mass_share.copy()
    for rows in rows_of_groups(components.fuel, components.consumer):
        carbon[rows] *= factors.of(components.fuel[rows[0]], sources[components.consumer[rows[0]]]).co2
    whole_carbon = totals(whole, carbon, whole.max(initial=0) + 1)[whole]
    return np.where(whole_carbon > 0, divide(carbon, whole_carbon), mass_share)


def _remark_on_name(inputs: LedgerInputs, blend: NamedBlend, parts: PartsByPiece, grid: Allocation) -> None:
    """Add a finding for each year in which the blend is burnt."""
    for rows in rows_of_groups(grid.start[parts.piece].astype("datetime64[Y]")):
        time, burnt_t = moment(grid.end[parts.piece[rows].min()]), float(parts.tonnes[rows].sum())
        message = assumption_message(blend)
        finding = Finding(catalogue.BLEND_ASSUMED, "warning", message, time, subject=blend.name, at_stake_t=burnt_t)
        inputs.findings.append(finding)


def assumption_message(blend: NamedBlend) -> str:
    """Say what we assume of a blend that is known only by its name."""
    if blend.bio_pct:
        assumption = (
            f"We assume {blend.bio_pct} % FAME and {100 - blend.bio_pct} % {blend.fossil} by mass, as its name says. "
            "The FAME counts as certified only if its delivery note names a proof."
        )
    else:
        assumption = f"Its name gives no share of biofuel, so all of it counts as {blend.fossil}."
    advice = "Enter each component, with the blend's note number under 'Used by BDN'."
    return f"The blend {blend.name} has no components on record. {assumption} {advice}"
