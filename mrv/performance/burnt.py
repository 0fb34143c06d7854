"""What each consumer is reported to have burnt in each interval, in tonnes and in heat."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mrv.arrays import Array, Indices, Texts, totals_if_given
from mrv.ledger import Ledger
from mrv.ledger.inputs.sources import sources_of_user
from mrv.performance.engine import calorific_value_mj_kg
from mrv.records.log.figures import Figures


@dataclass(frozen=True)
class Burnt:
    """Each column has one value for each event, and NaN where nothing is reported."""

    tonnes: Array
    calorific_mj_kg: Array  # also NaN where 0 t is reported

    def summed(self, row_of_event: Indices, row_count: int) -> "Burnt":
        """Return the sums for each row of the log, where the ledger has cut some rows into several events."""
        if row_count == len(row_of_event):
            return self
        is_reported, has_heat = ~np.isnan(self.tonnes), ~np.isnan(self.calorific_mj_kg)
        weights_t = np.abs(self.tonnes[has_heat])
        heat_gj = totals_if_given(row_of_event[has_heat], weights_t * self.calorific_mj_kg[has_heat], row_count)
        tonnes = totals_if_given(row_of_event[is_reported], self.tonnes[is_reported], row_count)
        return Burnt(tonnes, heat_gj / totals_if_given(row_of_event[has_heat], weights_t, row_count))


def by_the_log(figures: Figures, user: str, event_count: int) -> Burnt:
    rows = (figures.user == user) & figures.is_consumption
    return _sum_by_event(figures.event[rows], figures.fuel[rows], figures.tonnes[rows], event_count)


def by_log_or_instruments(ledger: Ledger, user: str) -> Burnt:
    """Return the log's figures, and else what was measured, since a ship that meters its fuel need not log it too."""
    event_count = len(ledger.events)
    logged = by_the_log(ledger.figures, user, event_count)
    if ledger.is_scheduled or not ledger.is_direct.any():
        return logged
    consumers = [source.id for source in sources_of_user(ledger.sources, user)]
    parts = ledger.parts.take(ledger.is_direct & np.isin(ledger.parts.consumer, consumers))
    measured = _sum_by_event(ledger.intervals.event[parts.interval], parts.fuel, parts.tonnes, event_count)
    is_unlogged = np.isnan(logged.tonnes)
    return Burnt(
        np.where(is_unlogged, measured.tonnes, logged.tonnes),
        np.where(is_unlogged, measured.calorific_mj_kg, logged.calorific_mj_kg),
    )


def _sum_by_event(events: Indices, fuels: Texts, tonnes: Array, event_count: int) -> Burnt:
    fuel_numbers, distinct_fuels = pd.factorize(fuels)
    calorific_mj_kg = np.array([calorific_value_mj_kg(fuel) for fuel in distinct_fuels], np.float64)[fuel_numbers]
    # A negative figure is a correction, and its fuel counts in the mean calorific value like any other.
    weights_t = totals_if_given(events, np.abs(tonnes), event_count)
    heat_gj = totals_if_given(events, np.abs(tonnes) * calorific_mj_kg, event_count)
    return Burnt(totals_if_given(events, tonnes, event_count), heat_gj / np.where(weights_t > 0, weights_t, np.nan))
