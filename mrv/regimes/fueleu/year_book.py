"""One year's positions while its decisions are entered (Articles 20 and 21)."""

import math
from collections import Counter
from dataclasses import replace
from datetime import date

from mrv.law import Law
from mrv.regimes.fueleu import formulas
from mrv.regimes.fueleu.decisions import (
    TOLERANCE_T,
    Banking,
    Borrowing,
    Decision,
    Opening,
    Pool,
    Position,
    Result,
    RuleError,
    tonnes,
)
from mrv.regimes.fueleu.pooling import checked_allocation

_ARTICLES = {Opening: "20", Pool: "21(1)", Borrowing: "20(2)", Banking: "20(1)"}


class YearBook:
    """Holds each ship's position for one year. A refused decision changes nothing."""

    def __init__(
        self, year: int, results: dict[tuple[int, int], Result], closed: dict[tuple[int, int], Position], law: Law
    ) -> None:
        """Open the year. Both mappings are by IMO number and year, and `closed` has the earlier years."""
        self._day = date(year, 1, 1)
        self._law = law
        self._results = {result.imo: result for result in results.values() if result.year == year}
        self._first_year = law.since("fueleu.ships").year
        self._pooled: dict[int, str] = {}
        self._banked: set[int] = set()
        self.open = {imo: self._initial_position(result) for imo, result in self._results.items()}
        for imo, result in self._results.items():
            earlier = closed.get((imo, year - 1))
            if earlier and not result.is_first:
                penalty_years = earlier.penalty_years if results[imo, year - 1].company == result.company else 0
                self._bring_forward(Opening(imo, year, earlier.banked_out_t, earlier.borrowed_t, penalty_years))

    def _initial_position(self, result: Result) -> Position:
        most_pct = self._law.value("fueleu.borrowing", self._day)["most_pct"]
        limit_g_mj = formulas.limit_g_mj(self._day, self._law)
        note = ""
        if not result.has_records:
            note = f"There are no records for {result.year}: it is settled as a year with no EU call."
        return Position(
            result.imo,
            result.year,
            initial_t=result.balance_t,
            banked_in_t=0.0,
            repayment_t=0.0,
            borrowing_limit_t=most_pct / 100 * limit_g_mj * result.energy_mj / formulas.GRAMS_PER_TONNE,
            lacks_opening=result.year > self._first_year,
            note=note,
        )

    def _bring_forward(self, opening: Opening) -> None:
        repayment_factor = self._law.value("fueleu.borrowing", date(opening.year - 1, 1, 1))["repayment"]
        self.open[opening.imo] = replace(
            self.open[opening.imo],
            banked_in_t=opening.banked_t,
            repayment_t=opening.borrowed_t * repayment_factor,
            earlier_penalty_years=opening.penalty_years,
            lacks_opening=False,
        )

    def enter(self, decision: Decision) -> None:
        if isinstance(decision, Pool):
            self._pool(decision)
        elif isinstance(decision, Opening):
            self._open(decision, self._position(decision.imo, decision))
        elif isinstance(decision, Borrowing):
            self._borrow(decision, self._position(decision.imo, decision))
        else:
            self._bank(decision, self._position(decision.imo, decision))

    def _position(self, imo: int, decision: Decision) -> Position:
        if imo not in self.open:
            article = _ARTICLES[type(decision)]
            raise RuleError(
                f"This needs a compliance balance (Article {article}). Ship {imo} has none for {decision.year}."
            )
        return self.open[imo]

    def _open(self, opening: Opening, position: Position) -> None:
        if not position.lacks_opening:
            raise RuleError(
                f"Only a year that is not known here can be brought forward (Article 20). "
                f"Ship {position.imo} already has all that passes into {position.year}."
            )
        carried = (opening.banked_t, opening.borrowed_t, opening.penalty_years)
        if not all(0 <= amount < math.inf for amount in carried):
            raise RuleError("What was banked or borrowed is 0 or more (Article 20), and so are the years of penalties.")
        if sum(map(bool, carried)) > 1:
            raise RuleError("A year ends in banking, in borrowing or in a penalty (Articles 20 and 23). Give one only.")
        if opening.penalty_years > position.year - self._first_year:
            raise RuleError(f"There was no penalty for a year before {self._first_year} (Article 23(2)).")
        self._bring_forward(opening)

    def _pool(self, pool: Pool) -> None:
        if pool.year < self._first_year:
            raise RuleError(f"There is no compliance balance to pool before {self._first_year} (Article 21(1)).")
        before_t = {}
        count = Counter(member.imo for member in pool.members)
        for member in pool.members:
            imo = member.imo
            if imo in self._pooled or count[imo] > 1:
                where = f"is already in pool {self._pooled[imo]}" if imo in self._pooled else "is listed twice"
                raise RuleError(f"A ship may be in a pool only once a year (Article 21(1)). Ship {imo} {where}.")
            if not member.has_document:
                raise RuleError(
                    f"A pooled ship needs a valid document of compliance (Article 21(5)). Ship {imo} has none."
                )
            if not member.is_confirmed:
                raise RuleError(
                    f"Every company in a pool must confirm it (Article 21(3)). The company of ship {imo} has not."
                )
            if member.before_t is not None and imo not in self.open:
                before_t[imo] = member.before_t
                continue
            before_t[imo] = self._position(imo, pool).adjusted_t
            if self._results[imo].intensity_g_mj is None:
                raise RuleError(f"Only a ship with energy in scope can be pooled (Article 21(1)). Ship {imo} has none.")
        proposed_t = {member.imo: member.after_t for member in pool.members}
        for imo, after_t in checked_allocation(before_t, proposed_t).items():
            self._pooled[imo] = pool.name
            if imo in self.open:
                self.open[imo] = replace(self.open[imo], pool=pool.name, pool_transfer_t=after_t - before_t[imo])

    def _borrow(self, decision: Borrowing, position: Position) -> None:
        ship, deficit_t = f"Ship {position.imo}", -position.final_t
        if position.pool is not None:
            raise RuleError(f"A pooled ship may not borrow (Article 21(7)). {ship} is in pool {position.pool}.")
        if position.repayment_t:
            raise RuleError(
                f"No ship may borrow two years in a row (Article 20(2)(b)). {ship} did so for {position.year - 1}."
            )
        if deficit_t <= TOLERANCE_T:
            raise RuleError(
                f"Only a deficit allows borrowing (Article 20(2)). {ship} has a balance of {tonnes(position.final_t)}."
            )
        if deficit_t > position.borrowing_limit_t * (1 + 1e-12):
            most_pct = self._law.value("fueleu.borrowing", self._day)["most_pct"]
            raise RuleError(
                f"A ship may borrow at most {most_pct:g} % of the limit times its energy (Article 20(2)(a)). {ship} "
                f"has a deficit of {tonnes(deficit_t)}, above its {tonnes(position.borrowing_limit_t)}, "
                "and cannot borrow a part of it."
            )
        if decision.amount_t is not None and not abs(decision.amount_t - deficit_t) <= TOLERANCE_T:
            raise RuleError(
                f"A ship borrows exactly its deficit (Article 20(2)). {ship} has one of {tonnes(deficit_t)}, "
                f"not {tonnes(decision.amount_t)}."
            )
        self.open[position.imo] = replace(position, borrowed_t=deficit_t)

    def _bank(self, decision: Banking, position: Position) -> None:
        ship, surplus_t = f"Ship {position.imo}", position.final_t
        amount_t = surplus_t if decision.amount_t is None else decision.amount_t
        if position.imo in self._banked:
            raise RuleError(f"A ship banks one amount a year (Article 20(1)). {ship} has done so for {position.year}.")
        if surplus_t <= TOLERANCE_T:
            raise RuleError(
                f"Only a surplus can be banked (Article 20(1)). {ship} has a balance of {tonnes(surplus_t)}."
            )
        if not 0 < amount_t <= surplus_t + TOLERANCE_T:
            raise RuleError(
                f"The amount banked must be above 0, and at most the surplus (Article 20(1)). {ship} has "
                f"{tonnes(surplus_t)}, and cannot bank {tonnes(amount_t)}."
            )
        self._banked.add(position.imo)
        self.open[position.imo] = replace(position, banked_out_t=min(amount_t, surplus_t))

    def closed(self, imo: int) -> Position:
        position = self.open[imo]
        if imo in self._banked:
            return position
        # What was banked does not expire, so what is left of it goes on with no new decision.
        return replace(position, banked_out_t=min(position.banked_in_t, max(position.final_t, 0.0)))
