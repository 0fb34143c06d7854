"""The `eu_ets` section of report.json."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from mrv.arrays import Array, Indices
from mrv.frames import array_of
from mrv.ledger import GASES
from mrv.regimes.common.zero_rating import fuel_lines, zero_rated_notes
from mrv.regimes.eu_ets.steps import Reckoning
from mrv.times import stamp

Figures = dict[str, Any]
COLUMNS = (*(f"{gas}_t" for gas in GASES), "co2eq_t")


@dataclass(frozen=True)
class Section:
    figures: Figures
    fuel_line: Indices  # each entry's place in `figures["fuels"]`


def gas_totals(gases_t: dict[str, Array]) -> dict[str, float | None]:
    """None is a gas that does not count in that year."""
    return {name: float(gases_t[name[:-2]].sum()) if name[:-2] in gases_t else None for name in COLUMNS}


def section(own: Reckoning) -> Section:
    basis, entries, ship = own.basis, own.entries, own.basis.ship
    line, fuels = fuel_lines(basis, entries, own.zero.share, own.warming)
    category = array_of(entries, "category", object)
    shares = basis.law.value("eu_ets.scope", basis.period.start.date().replace(month=1, day=1))
    figures = {
        "surrender_t": float(own.surrender_t.sum()),
        "period": {"start": stamp(basis.period.start), "end": stamp(basis.period.end)},
        "warming_potentials": dict(own.warming),
        "steps": {step: gas_totals(gases_t) for step, gases_t in own.steps.items()},
        "categories": {
            name: {
                "share": share,
                "emitted_t": float(own.steps["1.2"]["co2eq"][rows].sum()),
                "in_scope_t": float(own.steps["1.3"]["co2eq"][rows].sum()),
                "surrender_t": float(own.surrender_t[rows].sum()),
            }
            for name, share in shares.items()
            for rows in [category == name]
        },
        "fuels": fuels,
        "zero_rated": zero_rated_notes(basis, entries, own.zero),
        "capture": {
            "stored_co2_t": float((own.steps["1.1"]["co2"] * own.stored_share).sum()),
            "receipts": own.receipts,
        },
        "derogations": _derogations(own),
        "ice_class": {
            "class": ship.ice_class or None,
            "claimed": ship.plan.claim_ice_class,
            "factor": own.ice_rebate.value["factor"] if own.ice_rebate else 1.0,
        },
        "phase_in": own.phase_in.value,
    }
    return Section(figures, line)


def _derogations(own: Reckoning) -> list[Figures]:
    voyage, count = array_of(own.entries, "voyage"), array_of(own.account.ledger.voyages, "count")
    exempt_t = own.steps["1.4"]["co2eq"] - own.steps["1.5"]["co2eq"]
    return [
        {
            "from": route.origin,
            "to": route.destination,
            "kind": route.kind,
            "ground": route.ground or None,
            "source": route.source,
            "voyages": float(count[np.unique(voyage[rows & (voyage >= 0)])].sum()),
            "voyages_t": float(exempt_t[rows & (voyage >= 0)].sum()),
            "stays_t": float(exempt_t[rows & (voyage < 0)].sum()),
        }
        for number, route in enumerate(own.derogations.routes)
        for rows in [own.derogations.route == number]
    ]
