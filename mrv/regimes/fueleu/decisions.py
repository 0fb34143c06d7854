"""What goes into a fleet's settlement under Articles 20 and 21, and what comes out. Balances are in t CO2eq."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

# People give amounts to the kilogram, and a balance is not rounded. Half a kilogram is worth less than half a euro.
TOLERANCE_T = 0.0005


class RuleError(ValueError):
    """A decision breaks a rule. The message names the rule and its article."""


@dataclass(frozen=True)
class Result:
    """One ship's whole year, before any flexibility."""

    imo: int
    year: int
    balance_t: float
    energy_mj: float
    intensity_g_mj: float | None  # None if there is no energy in scope
    company: str = ""  # It has the ship on 31 December. A new company begins its own count of penalty years.
    has_records: bool = True
    is_first: bool = False  # The year before is not known, so nothing passes on from earlier results.

    @classmethod
    def from_section(cls, imo: int, year: int, section: Mapping[str, Any], company: str = "") -> Self:
        """Read the `fueleu` section of report.json, or a stored copy of its main figures."""
        if section.get("partial"):
            raise ValueError(f"The figures of ship {imo} cover only part of {year}, and a balance is a whole year's.")
        balance_t, energy_mj, intensity_g_mj = section["balance_t"], section["energy_mj"], section["intensity_g_mj"]
        return cls(imo, year, balance_t, energy_mj, intensity_g_mj, company, section.get("has_records", True))


@dataclass(frozen=True)
class Opening:
    """What a ship brings with it from a year that is not among the results, such as another company's."""

    imo: int
    year: int
    banked_t: float = 0.0
    borrowed_t: float = 0.0  # without the surcharge
    penalty_years: int = 0  # the same company's, in a row, up to the year before


@dataclass(frozen=True)
class Banking:
    imo: int
    year: int
    amount_t: float | None = None  # all that goes to the next year; None for the whole surplus, whatever it becomes


@dataclass(frozen=True)
class Borrowing:
    imo: int
    year: int
    amount_t: float | None = None  # None for the deficit, whatever it becomes


@dataclass(frozen=True)
class Member:
    imo: int
    after_t: float
    before_t: float | None = None  # only for another company's ship: its adjusted balance
    has_document: bool = True  # a valid FuelEU document of compliance, or no duty to have one yet
    is_confirmed: bool = True  # by its company


@dataclass(frozen=True)
class Pool:
    name: str
    year: int
    members: tuple[Member, ...]


Decision = Opening | Banking | Borrowing | Pool


@dataclass(frozen=True)
class Position:
    """adjusted = initial + banked in − repayment, and final = adjusted + borrowed + pool transfer − banked out."""

    imo: int
    year: int
    initial_t: float
    banked_in_t: float
    repayment_t: float
    borrowing_limit_t: float
    earlier_penalty_years: int = 0  # the same company's, in a row, up to the year before
    lacks_opening: bool = False  # Nothing is known of the year before.
    borrowed_t: float = 0.0
    pool: str | None = None
    pool_transfer_t: float = 0.0  # positive if the ship receives
    banked_out_t: float = 0.0
    penalty_years: int = 0  # in a row, this one included
    penalty_eur: int | None = 0  # None where Annex IV gives none; the note says why
    note: str = ""

    @property
    def adjusted_t(self) -> float:
        return self.initial_t + self.banked_in_t - self.repayment_t

    @property
    def final_t(self) -> float:
        """The balance after all decisions. A deficit is paid for, and a surplus lapses."""
        return self.adjusted_t + self.borrowed_t + self.pool_transfer_t - self.banked_out_t


@dataclass(frozen=True)
class Refusal:
    decision: Decision
    message: str


@dataclass(frozen=True)
class Settlement:
    positions: dict[tuple[int, int], Position]  # by IMO number and year, the earliest year first
    refusals: tuple[Refusal, ...]  # These decisions were left out.


def tonnes(amount_t: float) -> str:
    return f"{round(amount_t, 3) + 0.0:.3f} t"
