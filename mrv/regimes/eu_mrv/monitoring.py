"""Part C of the report: each source's method and its uncertainty."""

from typing import Any

import numpy as np

from mrv.arrays import totals
from mrv.frames import array_of, firsts, groups
from mrv.ledger.accounting.settlement import planned_method
from mrv.ledger.measuring.boil_off import CTMS
from mrv.measurement.uncertainty import combined_uncertainty_pct
from mrv.records.settings.plan import Plan
from mrv.records.settings.versions import in_force
from mrv.regimes.eu_mrv.account import Account
from mrv.times import stamp


def monitoring_methods(account: Account) -> list[dict[str, Any]]:
    """One row for each source and planned method, with the tonnes that each method really gave."""
    ledger = account.ledger
    keys = [array_of(account.reported, name) for name in ("plan", "consumer", "fuel", "method")]
    line = groups(*keys)
    first = firsts(line)
    used_t = list(
        zip(
            *(own[first].tolist() for own in keys),
            totals(line, array_of(account.reported, "tonnes"), len(first)).tolist(),
            strict=True,
        )
    )
    densities = _densities(account)
    rows = []
    for name, source in ledger.sources.items():
        by_method: dict[str, dict[tuple[str, str], float]] = {}
        plans: dict[str, int] = {}  # the last that asks for each method
        for plan, consumer, fuel, method, tonnes in used_t:
            if consumer == name:
                then = ledger.plans[plan]
                planned = planned_method(then.records, ledger.fuels, then.sources[name], fuel) or CTMS
                used = by_method.setdefault(planned, {})
                used[fuel, method], plans[planned] = used.get((fuel, method), 0.0) + tonnes, plan
        for planned, used in (by_method or {ledger.records.ship.method_of(source): {}}).items():
            burnt = sorted({fuel for fuel, _ in used})
            named = [names for consumer, fuel, names in densities if consumer == name and fuel in burnt]
            letter = "B" if planned == CTMS else planned  # the cargo tanks are tanks
            rows.append(
                {
                    "source": name,
                    "kind": source.kind,
                    "class": source.source_class,
                    "method": letter,
                    "custody_transfer": planned == CTMS,
                    "fuels": burnt,
                    **_uncertainty(account, ledger.plans[plans.get(planned, -1)].records.ship.plan, letter),
                    "density_sources": sorted({each for names in named for each in names.split(", ") if each}),
                    "fuel_by_method_t": {
                        method: sum(tonnes for (_, by), tonnes in used.items() if by == method) for _, method in used
                    },
                }
            )
    return rows


def _densities(account: Account) -> set[tuple[str, str, str]]:
    """Each consumer and fuel, with the sources of a density that a measurement of it took."""
    ledger = account.ledger
    consumer, fuel, measurement = (array_of(ledger.parts, name) for name in ("consumer", "fuel", "measurement"))
    own = np.isin(ledger.entry_of_part.to_numpy(), account.reported.index.to_numpy()) & (measurement >= 0)
    named = array_of(ledger.measurements, "density_source")[measurement[own]]
    return set(zip(consumer[own], fuel[own], named, strict=True))


def plan_versions(account: Account) -> list[dict[str, Any]]:
    """Those in force in the period, in order."""
    entries = [version.entry for version in account.ledger.records.versions]
    return [
        {"version": entry.number, "from": stamp(period.start), "until": stamp(period.end), "status": entry.status}
        for entry, period in in_force(entries, account.period)
    ]


def _uncertainty(account: Account, plan: Plan, method: str) -> dict[str, Any]:
    own = {str(name): value for name, value in plan.uncertainty_pct.items()}.get(method)
    default = account.law.provision("eu_mrv.default_uncertainty_pct", account.period.start.date())
    if isinstance(own, dict):
        parts = ", ".join(f"{name} {pct:g} %" for name, pct in own.items())
        value, basis = combined_uncertainty_pct(own.values()), f"combined from {parts}"
    elif own is not None:
        value, basis = own, "stated in the plan"
    elif method in default.value:
        value, basis = default.value[method], f"default ({default.source})"
    else:
        value, basis = None, "not stated; this method has no default"
    return {"uncertainty_pct": value, "uncertainty_basis": basis}
