"""A blend is measured as one fuel, and reported as its pure components, burnt pro rata."""

import numpy as np
import pandas as pd

from mrv.arrays import Array, Times, divide
from mrv.errors import Fault, InputError
from mrv.findings import Finding, catalogue
from mrv.frames import among, array_of
from mrv.ledger import MEASURED_GASES
from mrv.ledger.accounting.allocation import Allocation
from mrv.ledger.factors import FactorTable
from mrv.ledger.inputs.gathering import Workings
from mrv.records.fuels import BLEND, blend_number, is_blend
from mrv.records.named_blends import NamedBlend, named_blend
from mrv.records.settings.ship import Source
from mrv.times import moment


def _blend_of(work: Workings, fuel: np.ndarray, batch: np.ndarray, times: Times) -> np.ndarray:
    """The note that each row names, by its stock or its batch; else the blend last delivered."""
    blends = work.deliveries.blends.sort_values("time", kind="stable")
    if blends.empty:
        raise InputError([Fault("bunkers", "the records name a Blend, and no delivery note gives its components.")])
    last = blends.blend.to_numpy()[np.maximum(np.searchsorted(blends.time.to_numpy(), times, "right") - 1, 0)]
    named = np.where(fuel == BLEND, batch, pd.Series(fuel).map({code: blend_number(code) for code in set(fuel)}))
    return np.where(named == "", last, named)


def co2_per_tonne(work: Workings, book: Allocation, sources: dict[str, Source]) -> Array:
    """The CO2 that a tonne of fuel gives in each cell."""
    yields, years = np.zeros(book.shape), book.start.astype("datetime64[Y]")
    blends, logged = work.deliveries.blends, book.logged()
    for year in np.unique(years):
        table, pieces = FactorTable(work.law, work.ship.plan, moment(year).date()), years == year
        for at in np.ndindex(book.shape[:2]):
            fuel, source = book.fuels[at[0]], sources[book.consumers[at[1]]]
            if not is_blend(fuel):
                yields[*at, pieces] = table.of(fuel, source).emitted("co2")
                continue
            if named := named_blend(fuel):
                of_shares = (share * table.of(code, source).emitted("co2") for code, share in named.shares.items())
                yields[*at, pieces] = sum(of_shares)
                continue
            own = logged[(logged.fuel == fuel) & (logged.consumer == source.id)].sort_values("tonnes")
            batch = own.groupby("interval").batch.last().reindex(book.interval, fill_value="").to_numpy(object)
            blend = _blend_of(work, np.full(len(batch), fuel, object), batch, book.start)
            of_parts = blends.share * [table.of(code, source).emitted("co2") for code in blends.fuel]
            yields[*at, pieces] = of_parts.groupby(blends.blend.to_numpy()).sum()[blend[pieces]]
    return yields


def by_component(work: Workings, parts: pd.DataFrame, book: Allocation, sources: dict[str, Source]) -> pd.DataFrame:
    codes = sorted(filter(is_blend, set(array_of(parts, "fuel"))))
    if not codes:
        return parts
    is_blended, tables = among(array_of(parts, "fuel"), codes), []
    parts = parts.reset_index(drop=True)
    by_note = parts[parts.fuel.isin([code for code in codes if not named_blend(code)])]
    if len(by_note):
        blend = _blend_of(
            work, by_note.fuel.to_numpy(object), by_note.batch.to_numpy(object), book.start[by_note.piece]
        )
        wholes = by_note.drop(columns=["fuel", "batch"]).assign(blend=blend, part=by_note.index)
        tables.append(wholes.merge(work.deliveries.blends.drop(columns="time"), on="blend"))
    for named in filter(None, map(named_blend, codes)):
        wholes = parts[parts.fuel == named.code]
        tables += [wholes.assign(fuel=fuel, share=share, part=wholes.index) for fuel, share in named.shares.items()]
        _remark_on_name(work, named, wholes, book)
    pure = pd.concat(tables, ignore_index=True)
    table = FactorTable(work.law, work.ship.plan, moment(book.end[-1]).date())
    carbon = pure.share * pure.groupby(["fuel", "consumer"]).share.transform(
        lambda rows: table.of(rows.name[0], sources[rows.name[1]]).co2
    )
    whole = carbon.groupby(pure.part).transform("sum")
    shares = dict.fromkeys(("tonnes", *MEASURED_GASES), pure.share)
    shares["measured_co2_t"] = np.where(whole > 0, divide(carbon.to_numpy(), whole.to_numpy()), pure.share)
    pure = pure.assign(**{column: pure[column] * share for column, share in shares.items()})
    return pd.concat([parts[~is_blended], pure[parts.columns]])


def _remark_on_name(work: Workings, blend: NamedBlend, parts: pd.DataFrame, book: Allocation) -> None:
    """Once for each year in which the blend is burnt."""
    for _, of_year in parts.groupby(book.start[parts.piece].astype("datetime64[Y]").astype(np.int64)):
        time, burnt_t = moment(book.end[of_year.piece.min()]), float(of_year.tonnes.sum())
        work.findings.append(
            Finding(catalogue.BLEND_ASSUMED, "warning", assumed_of(blend), time, subject=blend.name, at_stake_t=burnt_t)
        )


def assumed_of(blend: NamedBlend) -> str:
    if blend.bio_pct:
        assumed = (
            f"We assume {blend.bio_pct} % FAME and {100 - blend.bio_pct} % {blend.fossil} by mass, as its name says. "
            "The FAME counts as certified only if its delivery note names a proof."
        )
    else:
        assumed = f"Its name gives no share of biofuel, so all of it counts as {blend.fossil}."
    advice = "Add a row for each component, with the blend's number in Used_By_BDN."
    return f"The blend {blend.name} has no components on record. {assumed} {advice}"
