"""The custody transfer surveys of an LNG carrier's cargo, as a typed table."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from mrv.arrays import Array, Indices, Mask, Texts, Times
from mrv.measurement import lng
from mrv.records.readings import composition_mol_pct, survey_density_kg_m3
from mrv.tables import Table

NO_RECORD = -1


@dataclass(frozen=True, eq=False)
class Surveys(Table):
    """Where a survey is missing, a row made from the log may stand in for it."""

    record: Indices  # the index in `Records.ctms`; NO_RECORD for a stand-in
    file: Texts  # This and `row` are the log's for a stand-in.
    row: Indices
    time: Times
    kind: Texts  # "opening" before cargo work, and "closing" after it
    volume_m3: Array
    density_kg_m3: Array
    is_density_stated: Mask  # Otherwise it was calculated from the composition.
    nitrogen_fraction: Array  # by mass; NaN if the survey gives no nitrogen

    @classmethod
    def from_records(cls, surveys: pd.DataFrame) -> Self:
        has_nitrogen = ~np.isnan(surveys["N2_mol_pct"].to_numpy())
        nitrogen_fraction = np.full(len(surveys), np.nan)
        if has_nitrogen.any():
            composition = composition_mol_pct(surveys.loc[has_nitrogen])
            molar_mass_kg_kmol = lng.molar_mass_kg_kmol(composition)
            nitrogen_fraction[has_nitrogen] = lng.nitrogen_mass_fraction(composition["N2"], molar_mass_kg_kmol)
        return cls(
            record=surveys.index.to_numpy(),
            file=surveys["file"].to_numpy(),
            row=surveys["row"].to_numpy(),
            time=surveys["time"].to_numpy(),
            kind=surveys["Survey"].to_numpy(),
            volume_m3=surveys["Volume_m3"].to_numpy(),
            density_kg_m3=survey_density_kg_m3(surveys),
            is_density_stated=~np.isnan(surveys["Density_kg_m3"].to_numpy()),
            nitrogen_fraction=nitrogen_fraction,
        )

    @property
    def mass_t(self) -> Array:
        return self.volume_m3 * self.density_kg_m3 / 1000

    @property
    def is_stand_in(self) -> Mask:
        return self.record == NO_RECORD
