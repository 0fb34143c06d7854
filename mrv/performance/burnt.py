"""What each consumer is reported to have burnt in each interval, in tonnes and in heat."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mrv.arrays import Array, Indices, Mask, totals_if_given
from mrv.frames import among, array_of, coded
from mrv.ledger import Ledger
from mrv.ledger.inputs.sources import sources_of_user
from mrv.performance.engine import calorific_value_mj_kg


@dataclass(frozen=True)
class Burnt:
    """For each event; NaN where nothing is reported."""

    tonnes: Array
    calorific_mj_kg: Array  # also NaN where it is 0 t

    def summed(self, rows: Indices, count: int) -> "Burnt":
        """For each row of the log, where the ledger has cut some rows into several events."""
        if count == len(rows):
            return self
        is_given, has_heat = ~np.isnan(self.tonnes), ~np.isnan(self.calorific_mj_kg)
        weights_t = np.abs(self.tonnes[has_heat])
        heat = totals_if_given(rows[has_heat], weights_t * self.calorific_mj_kg[has_heat], count)
        tonnes = totals_if_given(rows[is_given], self.tonnes[is_given], count)
        return Burnt(tonnes, heat / totals_if_given(rows[has_heat], weights_t, count))


def _summed(events: np.ndarray, table: pd.DataFrame, own: Mask, count: int) -> Burnt:
    fuels, codes = coded(array_of(table, "fuel")[own])
    event, tonnes = events[own], array_of(table, "tonnes", np.float64)[own]
    values_mj_kg = np.array([calorific_value_mj_kg(code) for code in codes])[fuels]
    size_t, heat = (totals_if_given(event, np.abs(tonnes) * weight, count) for weight in (1, values_mj_kg))
    return Burnt(totals_if_given(event, tonnes, count), heat / np.where(size_t > 0, size_t, np.nan))


def by_the_log(figures: pd.DataFrame, user: str, count: int) -> Burnt:
    own = (array_of(figures, "user") == user) & (array_of(figures, "role") == "consumption")
    return _summed(array_of(figures, "event"), figures, own, count)


def by_log_or_instruments(ledger: Ledger, user: str) -> Burnt:
    """A ship that meters its fuel need not log it too."""
    logged, parts = by_the_log(ledger.figures, user, len(ledger.events)), ledger.parts
    direct = ledger.is_direct
    if ledger.is_scheduled or not direct.any():
        return logged
    own = direct & among(array_of(parts, "consumer"), (source.id for source in sources_of_user(ledger.sources, user)))
    measured = _summed(array_of(ledger.intervals, "event")[array_of(parts, "interval")], parts, own, len(ledger.events))
    lacking = np.isnan(logged.tonnes)
    return Burnt(
        np.where(lacking, measured.tonnes, logged.tonnes),
        np.where(lacking, measured.calorific_mj_kg, logged.calorific_mj_kg),
    )
