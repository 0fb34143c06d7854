"""The exemption from monitoring each voyage (Article 9(2))."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mrv.frames import array_of
from mrv.law import Law
from mrv.ledger import Ledger
from mrv.regimes.eu_mrv.scope import OUTSIDE, inside, voyage_categories
from mrv.times import Period


@dataclass(frozen=True)
class Exemption:
    claimed: bool
    eligible: bool
    applied: bool  # the totals come from the schedule
    voyages: float
    voyages_outside: float
    reason: str


def assess_exemption(ledger: Ledger, routes: pd.DataFrame, year: Period, law: Law) -> Exemption:
    """Judged on the whole year: by its schedule if there is one, else by the voyages sailed."""
    if len(routes):
        touches = np.logical_or(
            inside(routes.Voyage_From, routes.start, law), inside(routes.Voyage_To, routes.start, law)
        )
        voyages, outside = float(routes["count"].sum()), float(routes["count"][~touches].sum())
    else:
        of_year = year.holds(array_of(ledger.voyages, "start"))
        voyages, outside = float(of_year.sum()), float((voyage_categories(ledger, law)[of_year] == OUTSIDE).sum())
    limit = law.value("eu_mrv.exemption_above_voyages", year.start.date())
    if outside:
        reason = f"{outside:g} of {voyages:g} voyages neither begin nor end at an EEA port"
    else:
        reason = f"{voyages:g} voyages, all with an EEA port; more than {limit} are needed"
    claimed, eligible = ledger.records.ship.plan.per_voyage_exemption, not outside and voyages > limit
    applied = claimed and len(routes) > 0 and (eligible or ledger.stays.empty)
    return Exemption(claimed, eligible, applied, voyages, outside, reason)
