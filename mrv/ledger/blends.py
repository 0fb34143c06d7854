"""A blend is measured as one fuel, and reported as its pure components, burnt pro rata."""

import numpy as np
import pandas as pd

from mrv.arrays import Array, Times, divide
from mrv.errors import Fault, InputError
from mrv.frames import among, array_of
from mrv.ledger import MEASURED_GASES
from mrv.ledger.allocation import Allocation
from mrv.ledger.factors import FactorTable
from mrv.ledger.workings import Workings
from mrv.records.fuels import BLEND, blend_number, is_blend
from mrv.records.ship import Source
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
            own = logged[(logged.fuel == fuel) & (logged.consumer == source.id)].sort_values("tonnes")
            batch = own.groupby("interval").batch.last().reindex(book.interval, fill_value="").to_numpy(object)
            blend = _blend_of(work, np.full(len(batch), fuel, object), batch, book.start)
            of_parts = blends.share * [table.of(code, source).emitted("co2") for code in blends.fuel]
            yields[*at, pieces] = of_parts.groupby(blends.blend.to_numpy()).sum()[blend[pieces]]
    return yields


def by_component(work: Workings, parts: pd.DataFrame, book: Allocation, sources: dict[str, Source]) -> pd.DataFrame:
    is_blended = among(array_of(parts, "fuel"), filter(is_blend, book.fuels))
    if not is_blended.any():
        return parts
    blended = parts[is_blended]
    blend = _blend_of(work, blended.fuel.to_numpy(object), blended.batch.to_numpy(object), book.start[blended.piece])
    pure = blended.drop(columns=["fuel", "batch"]).assign(blend=blend, part=blended.index)
    pure = pure.merge(work.deliveries.blends.drop(columns="time"), on="blend")
    table = FactorTable(work.law, work.ship.plan, moment(book.end[-1]).date())
    carbon = pure.share * pure.groupby(["fuel", "consumer"]).share.transform(
        lambda rows: table.of(rows.name[0], sources[rows.name[1]]).co2
    )
    whole = carbon.groupby(pure.part).transform("sum")
    shares = dict.fromkeys(("tonnes", *MEASURED_GASES), pure.share)
    shares["measured_co2_t"] = np.where(whole > 0, divide(carbon.to_numpy(), whole.to_numpy()), pure.share)
    pure = pure.assign(**{column: pure[column] * share for column, share in shares.items()})
    return pd.concat([parts[~is_blended], pure[parts.columns]])
