"""What a check is given."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from mrv.arrays import Array
from mrv.frames import array_of
from mrv.ledger import Ledger
from mrv.performance.burnt import Burnt, by_log_or_instruments
from mrv.performance.expectation import Expectation
from mrv.performance.model import Model
from mrv.performance.observed import Observed, observe
from mrv.performance.ship import expect
from mrv.performance.vessel import vessel_of
from mrv.records.log.values import with_numbers
from mrv.records.settings.ship import Ship
from mrv.records.settings.thresholds import Thresholds
from mrv.times import Period, hours_between


@dataclass(frozen=True)
class Review:
    """A check may give findings outside the period; the report drops those."""

    ledger: Ledger
    period: Period

    @property
    def ship(self) -> Ship:
        return self.ledger.records.ship

    @property
    def limits(self) -> Thresholds:
        return self.ship.checks

    @cached_property
    def hours(self) -> Array:
        """By the clock, up to each event; NaN for the first."""
        times = array_of(self.ledger.events, "time")
        return np.append(np.nan, hours_between(times[:-1], times[1:]))

    @cached_property
    def numbers(self) -> pd.DataFrame:
        """The events, with what was observed read as numbers."""
        return with_numbers(self.ledger.events)

    @cached_property
    def model(self) -> Model:
        return Model(vessel_of(self.ship))

    @cached_property
    def observed(self) -> Observed:
        return observe(self.ledger.typed_events, self.model.vessel)

    @cached_property
    def _burnt(self) -> dict[str, Burnt]:
        return {user: by_log_or_instruments(self.ledger, user) for user in ("ME", "AE", "Boiler")}

    def burnt(self, user: str) -> Burnt:
        return self._burnt[user]

    @cached_property
    def main_engine(self) -> Expectation:
        """Fitted to all the records, whatever their year."""
        known = np.ones(len(self.ledger.events), bool)
        return expect(self.model, self.observed, self.burnt("ME"), self.ledger.fuels, known)
