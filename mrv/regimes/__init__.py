"""Each regime is a weighting and a sum over the ledger. A module here that defines `REGIME` is in every report."""

import importlib
import importlib.util
import pkgutil
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from types import ModuleType
from typing import TYPE_CHECKING, Any

import pandas as pd

from mrv.arrays import Array
from mrv.blocks import Block
from mrv.findings import Finding
from mrv.law import Law
from mrv.ledger import Ledger
from mrv.records.settings.ship import Ship
from mrv.times import Period
from mrv.wording import Number

if TYPE_CHECKING:
    from mrv.regimes.eu_mrv.account import Account
    from mrv.regimes.eu_mrv.deadlines import Deadline


class NotCoveredError(Exception):
    """The regime does not apply to this ship in this year. The message says why."""


@dataclass(frozen=True)
class Basis:
    """What a regime is given. No interval of the ledger reaches across the period's ends."""

    ledger: Ledger
    period: Period
    law: Law
    account: "Account | None"  # EU MRV's rows with their categories and gases, if that covers the ship

    @property
    def ship(self) -> Ship:
        return self.ledger.records.ship


@dataclass(frozen=True)
class Amounts:
    """The rows that add up to a figure."""

    name: str
    unit: str
    values: pd.Series  # by index in the ledger's `entries`, or in its `intervals`
    rule: str = ""  # how a row's amount comes about
    is_of_entries: bool = True
    decimals: int = 2


@dataclass(frozen=True)
class Sum(Number):
    """A number in a regime's tables that opens down to its rows."""

    opens: str = ""  # a key of the outcome's `amounts`, which stands in addresses


@dataclass(frozen=True)
class Outcome:
    figures: dict[str, Any]  # its section of report.json
    ledger: Ledger  # the one that `amounts` refers to
    # Only documents and pages need these two, so they are made when asked for.
    blocks: Callable[[], Sequence[Block]]
    amounts: Callable[[], Mapping[str, Amounts]]
    headlines: Sequence[tuple[str, str | Number]] = ()  # for a summary, with their units in their names
    findings: Sequence[Finding] = ()
    # For a regime whose scope depends on the ports of call: its main figure for each of the ledger's intervals.
    by_interval: Callable[[], Array] | None = None


@dataclass(frozen=True)
class Regime:
    key: str  # in report.json and in addresses
    title: str
    position: int  # among the others
    calculate: Callable[[Basis], Outcome]  # may raise NotCoveredError or LawError
    letter: str = ""  # of its part in the emissions report's template


def _modules() -> list[ModuleType]:
    modules = (importlib.import_module(f"{__name__}.{module.name}") for module in pkgutil.iter_modules(__path__))
    return [own for own in modules if hasattr(own, "REGIME")]


@cache
def regimes() -> tuple[Regime, ...]:
    """All but EU MRV, which is the report itself."""
    return tuple(sorted((own.REGIME for own in _modules()), key=lambda regime: regime.position))


def regime_deadlines(year: int, law: Law) -> list["Deadline"]:
    """From each regime's function `deadlines`. A package may keep that in a module of the same name."""
    found: list[Deadline] = []
    for own in _modules():
        name = f"{own.__name__}.deadlines"
        holder = importlib.import_module(name) if hasattr(own, "__path__") and importlib.util.find_spec(name) else own
        found += holder.deadlines(year, law) if hasattr(holder, "deadlines") else []
    return sorted(found)
