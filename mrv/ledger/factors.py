"""Emission factors: the law's defaults for a day, overruled by the plan's certified values."""

from dataclasses import dataclass, replace
from datetime import date

from mrv.law import Law
from mrv.ledger import GASES
from mrv.records.fuels import Fuels
from mrv.records.settings.plan import Plan
from mrv.records.settings.ship import Source

_ENGINES = ("main_engine", "auxiliary_engine", "power_pack")


@dataclass(frozen=True)
class Factors:
    """Tonnes of gas for a tonne of fuel burnt, and the share of the fuel that slips through unburnt."""

    co2: float
    ch4: float
    n2o: float
    slip_pct: float
    source: str

    @property
    def burnt(self) -> float:
        return 1 - self.slip_pct / 100

    def emitted(self, gas: str) -> float:
        """Return the tonnes of a gas for each tonne of fuel used (Regulation (EU) 2015/757, Annex I A 1)."""
        return self.burnt * getattr(self, gas) + (self.slip_pct / 100 if gas == "ch4" else 0.0)


class FactorTable:
    """The factors that hold on one day under one plan."""

    def __init__(self, law: Law, plan: Plan, day: date) -> None:
        day = max(day, law.since("fuels.factors"))
        self._fuels, self._plan = Fuels(law, plan), plan
        self._listed = law.provision("fuels.factors", day)
        self._latest = law.provision("fuels.factors", date.max)
        self._slip_pct: dict[str, float] = law.value("fuels.slip_pct", day)

    def of(self, fuel: str, source: Source) -> Factors:
        factors = self._default(fuel, source)
        # A source's own certificate goes last, to overrule one for the whole ship.
        for certified in sorted(self._plan.factors, key=lambda entry: entry.source is not None):
            if self._fuels.code(certified.fuel) == fuel and certified.source in (None, source.id):
                # A slip for the whole ship is that of its engines. A boiler's would have to name the boiler.
                names = set(GASES)
                if certified.source is not None or source.kind in _ENGINES:
                    names.add("slip_pct")
                values = certified.model_dump(include=names, exclude_none=True)
                if values:
                    factors = replace(factors, **values, source=f"certificate {certified.certificate}")
        if not self._slip_pct:  # The law of this day counts no slip.
            return replace(factors, slip_pct=0.0)
        return factors

    def _default(self, fuel: str, source: Source) -> Factors:
        table = self._listed if fuel in self._listed.value else self._latest
        row = table.value.get(fuel, {})
        if "fuel_cell" in (source.kind, source.source_class) and "n2o_in_fuel_cell" in row:
            row = row | {"n2o": row["n2o_in_fuel_cell"]}
        by_gas = {}
        for gas in GASES:
            if isinstance(row.get(gas), float):
                by_gas[gas] = row[gas]
            else:
                by_gas[gas] = self._highest(gas, self._fuels[fuel].fuel_class)
        return Factors(**by_gas, slip_pct=self._default_slip_pct(fuel, source), source=table.source)

    def _highest(self, gas: str, fuel_class: str) -> float:
        """Return the worst factor of a class, else of fossil fuels. It stands in where the law gives no number."""
        factors = []
        for code, row in self._latest.value.items():
            if self._fuels[code].fuel_class == fuel_class and isinstance(row[gas], float):
                factors.append(row[gas])
        if not factors:
            return self._highest(gas, "fossil")
        return max(factors)

    def _default_slip_pct(self, fuel: str, source: Source) -> float:
        if self._fuels[fuel].form != "methane":
            return 0.0
        if source.source_class is None and source.kind in _ENGINES:
            return max(self._slip_pct.values(), default=0.0)
        return self._slip_pct.get(source.source_class or "", 0.0)

    def slip_is_in_doubt(self, fuel: str, source: Source) -> bool:
        """Return whether an engine burns methane, and neither its class nor a certificate says how much slips."""
        is_certified = any(
            entry.slip_pct is not None and self._fuels.code(entry.fuel) == fuel and entry.source in (None, source.id)
            for entry in self._plan.factors
        )
        lacks_class = source.kind in _ENGINES and source.source_class in (None, "ice")
        return bool(self._slip_pct) and self._fuels[fuel].form == "methane" and lacks_class and not is_certified
