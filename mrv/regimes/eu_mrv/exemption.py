"""The exemption from monitoring each voyage (Article 9(2))."""

import numpy as np
import pandas as pd

from mrv.arrays import Texts
from mrv.law import Law
from mrv.law.territory import each_in_eea
from mrv.ledger import Ledger
from mrv.regimes.common.account import OUTSIDE, Exemption
from mrv.times import Period


def assess_exemption(ledger: Ledger, categories: Texts, routes: pd.DataFrame, year: Period, law: Law) -> Exemption:
    """Judge the whole year: by its schedule if there is one, and otherwise by the sailed voyages' `categories`."""
    if len(routes):
        voyages, outside = _count_scheduled(routes, law)
    else:
        voyages, outside = _count_sailed(categories[year.holds(ledger.voyages.start)])
    limit = law.value("eu_mrv.exemption_above_voyages", year.start.date())
    if outside:
        reason = f"{outside:g} of {voyages:g} voyages neither begin nor end at an EEA port"
    else:
        reason = f"{voyages:g} voyages, all with an EEA port; more than {limit} are needed"
    claimed = ledger.records.ship.plan.per_voyage_exemption
    eligible = not outside and voyages > limit
    applied = claimed and len(routes) > 0 and (eligible or len(ledger.stays) == 0)
    return Exemption(claimed, eligible, applied, voyages, outside, reason)


def _count_scheduled(routes: pd.DataFrame, law: Law) -> tuple[float, float]:
    """Count all voyages, and those with no EEA port."""
    start, count = routes["start"].to_numpy(), routes["count"].to_numpy()
    leaves_eea = each_in_eea(routes["Voyage_From"].tolist(), start, law)
    reaches_eea = each_in_eea(routes["Voyage_To"].tolist(), start, law)
    return float(count.sum()), float(count[~np.logical_or(leaves_eea, reaches_eea)].sum())


def _count_sailed(categories: Texts) -> tuple[float, float]:
    """Count all voyages, and those outside the scope."""
    return float(len(categories)), float((categories == OUTSIDE).sum())
