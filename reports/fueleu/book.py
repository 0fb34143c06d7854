"""A company's FuelEU years, settled from its balances and its standing decisions. Nothing here is stored."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

from django.db.models import Max
from django.http import Http404
from django.utils import timezone

from fleet.access import require_office
from fleet.infrastructure.jobs import start_job
from fleet.models import Job, Responsibility, Ship, User
from mrv.doubt.questions import Level, Standing
from mrv.law import current_law
from mrv.regimes.fueleu import flexibility as rules
from mrv.regimes.fueleu.decisions import TOLERANCE_T
from mrv.times import FIRST_YEAR
from mrv.wording import Number
from reports.documents.standings import ShipsInDoubt
from reports.fueleu.balances import answers_for, balances_of, calculate_balances, first_year, renewed_balances
from reports.models import FuelEuBalance, FuelEuDecision
from voyages.models import Record

Kind = FuelEuDecision.Kind


@dataclass(frozen=True)
class Line:
    """One ship's year."""

    ship: Ship
    position: rules.Position | None = None
    frozen_number: int | None = None
    obstacle: str = ""  # why there is no position
    intensity_g_mj: float | None = None
    standing: Standing | None = None  # of its balance

    @property
    def actions(self) -> list[tuple[str, str]]:
        """The routes worth offering, with their labels. The rules decide whether one is allowed."""
        if (own := self.position) is None:
            return []
        offered = {
            ("fueleu-bank", "Bank"): own.final_t > TOLERANCE_T,
            ("fueleu-borrow", "Borrow"): own.final_t < -TOLERANCE_T and own.pool is None,
            ("fueleu-bring-forward", "Bring forward"): own.lacks_opening,
        }
        return [name for name, is_offered in offered.items() if is_offered]


@dataclass(frozen=True)
class Entry:
    decision: FuelEuDecision
    ship: Ship | None = None
    refusal: str = ""  # the rule that it breaks, as the balances now stand

    @property
    def state(self) -> str:
        return "withdrawn" if hasattr(self.decision, "withdrawal") else "unlawful" if self.refusal else "standing"

    @property
    def title(self) -> str:
        own = self.decision
        return f"Pool {own.name}" if own.kind == Kind.POOL else f"{own.get_kind_display()}: {self.ship or own.imo}"

    @property
    def terms(self) -> str:
        own = self.decision
        banked, borrowed = (f"{Number(float(amount_t), 3)} t" for amount_t in (own.banked_t, own.borrowed_t))
        penalties = f"years of penalty in a row: {own.penalty_years}"
        return {
            Kind.OPENING: f"From {own.year - 1}: {banked} banked, {borrowed} borrowed; {penalties}",
            Kind.BANKING: f"{banked} to {own.year + 1}",
            Kind.BORROWING: f"{borrowed} from {own.year + 1}",
            Kind.POOL: f"Verifier of the allocation: {own.verifier}",
        }[Kind(own.kind)]


def as_rule(own: FuelEuDecision) -> rules.Decision:
    if own.imo is None:
        members = (
            rules.Member(each["imo"], each["after_t"], each["before_t"] if each["company"] else None)
            for each in own.members
        )
        return rules.Pool(own.name, own.year, tuple(members))
    if own.kind == Kind.OPENING:
        return rules.Opening(own.imo, own.year, float(own.banked_t), float(own.borrowed_t), own.penalty_years)
    if own.kind == Kind.BANKING:
        return rules.Banking(own.imo, own.year, float(own.banked_t))
    return rules.Borrowing(own.imo, own.year, float(own.borrowed_t))


@dataclass(frozen=True)
class Book:
    user: User
    year: int
    balances: list[FuelEuBalance]  # all current

    @cached_property
    def _responsibilities(self) -> list[Responsibility]:
        return list(Responsibility.objects.visible_to(self.user).select_related("ship").order_by("ship__name", "id"))

    @cached_property
    def ships(self) -> dict[int, Ship]:
        return {own.ship.imo: own.known_ship for own in self._responsibilities}

    @cached_property
    def _decisions(self) -> list[FuelEuDecision]:
        return list(FuelEuDecision.objects.filter(company=self.user.company).select_related("by", "withdrawal__by"))

    @cached_property
    def standing(self) -> dict[int, rules.Decision]:
        """By id, the lawful ones and the others."""
        return {own.pk: as_rule(own) for own in self._decisions if not hasattr(own, "withdrawal")}

    @cached_property
    def results(self) -> list[rules.Result]:
        """A run of years begins with one that has records, and ends at one that is another company's or not known."""
        found: dict[tuple[int, int], rules.Result] = {}
        for own in sorted(self.balances, key=lambda own: own.year):
            imo = own.responsibility.ship.imo
            is_first = (imo, own.year - 1) not in found
            if own.figures and (own.figures["has_records"] or not is_first):
                found[imo, own.year] = replace(rules.Result.from_section(imo, own.year, own.figures), is_first=is_first)
        return list(found.values())

    @cached_property
    def settlement(self) -> rules.Settlement:
        return rules.settle(self.results, self.standing.values(), current_law())

    def position(self, imo: int) -> rules.Position | None:
        return self.settlement.positions.get((imo, self.year))

    @cached_property
    def lines(self) -> list[Line]:
        lines = {}
        for balance in (own for own in self.balances if own.year == self.year):
            ship = balance.responsibility.known_ship
            position = self.position(ship.imo)
            obstacle = "" if position else balance.obstacle or f"No records in {self.year}"
            intensity_g_mj = balance.figures["intensity_g_mj"] if balance.figures else None
            standing = None
            if position and "standing" in balance.figures:
                standing = Standing(Level(balance.figures["standing"]), balance.figures["standing_reason"])
            lines[ship.imo] = Line(ship, position, balance.frozen_number, obstacle, intensity_g_mj, standing)
        for own in self._responsibilities:
            if own.end and own.end.year == self.year and own.covers(self.year) and not answers_for(own, self.year):
                left = "Handed over. The company that has it on 31 December answers for the whole year."
                lines.setdefault(own.ship.imo, Line(own.known_ship, obstacle=left))
        return list(lines.values())

    @cached_property
    def entries(self) -> list[Entry]:
        """Of all years, the oldest first."""
        refused = {id(own.decision): own.message for own in self.settlement.refusals}
        return [
            Entry(own, self.ships.get(own.imo or 0), refused.get(id(self.standing.get(own.pk)), ""))
            for own in self._decisions
        ]

    def entry(self, pk: int) -> Entry:
        return next(own for own in self.entries if own.decision.pk == pk)

    @property
    def decided(self) -> list[Entry]:
        return [own for own in self.entries if own.decision.year == self.year]

    @property
    def unlawful(self) -> list[Entry]:
        """Of any year, since each one bears on the next."""
        return [own for own in self.entries if own.refusal]

    @property
    def in_doubt(self) -> ShipsInDoubt:
        return ShipsInDoubt.among(line.standing for line in self.lines)

    @property
    def penalty_eur(self) -> int | None:
        """Of the ships that have a balance. None if one's penalty cannot be calculated."""
        owed = [own.position.penalty_eur for own in self.lines if own.position]
        return None if None in owed else sum(filter(None, owed))


def is_running(year: int) -> bool:
    return timezone.now().date() <= date(year, 12, 31)


def require_year(user: User, year: int) -> None:
    """A year to come is there only if a log reaches into it."""
    require_office(user)
    if year > timezone.now().year:
        own = Record.objects.filter(ship__in=Ship.objects.visible_to(user), table="log", is_withdrawn=False)
        if (last := own.aggregate(last=Max("time"))["last"]) is None or last.year < year:
            raise Http404
    elif year < FIRST_YEAR:
        raise Http404


def years_with(year: int) -> range:
    return range(first_year(), max(year, timezone.now().year) + 1)


def current_book(user: User, year: int) -> Book:
    """Calculates whatever is out of date first."""
    require_year(user, year)
    return Book(user, year, renewed_balances(user, year))


def book_or_job(user: User, year: int) -> Book | Job:
    """The job, while balances are being calculated."""
    require_year(user, year)
    balances = balances_of(user, year)
    if not all(own.pk for own in balances):
        job = start_job(calculate_balances, title=f"Calculating FuelEU balances for {year}", by=user, year=year)
        balances = balances_of(user, year)
        if not all(own.pk for own in balances):
            return job
    return Book(user, year, balances)


def find_decision(user: User, year: int, pk: int) -> FuelEuDecision:
    require_office(user)
    if (found := FuelEuDecision.objects.filter(company=user.company, year=year, pk=pk).first()) is None:
        raise Http404
    return found
