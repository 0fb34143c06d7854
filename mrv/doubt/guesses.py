"""The itinerary's guesses that can touch a period, each with the decisions that stand for its two readings."""

from bisect import bisect_left
from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime

from mrv.itinerary.tables import Guess, Itinerary, Stay, Topic
from mrv.law import Law
from mrv.law.port_names import HIGH_SEAS
from mrv.law.territory import in_eea
from mrv.records.decisions import Decision, DecisionKind
from mrv.times import Period


@dataclass(frozen=True)
class Readings:
    guess: Guess
    stays: tuple[Stay, ...]  # several, where one answer holds for them all
    assumed: tuple[Decision, ...]  # none if the assumption is nothing that a person can confirm
    other: tuple[Decision, ...]
    is_other_an_answer: bool  # False if the other reading only shows what is at stake
    reach: Period  # no figure outside this time depends on it


def open_readings(itinerary: Itinerary, period: Period, law: Law) -> list[Readings]:
    reach = _Reach(itinerary)
    groups: dict[tuple[Topic, str], list[tuple[int, Guess]]] = defaultdict(list)
    for position, stay in enumerate(itinerary.stays):
        for guess in stay.guesses:
            if _can_matter(stay, guess) and reach.of(position, position).overlap(period):
                groups[guess.topic, _group(stay, guess)].append((position, guess))

    readings = []
    for members in groups.values():
        pairs = [_decisions(itinerary.stays[position], guess, law) for position, guess in members]
        guess, first, last = members[0][1], members[0][0], members[-1][0]
        readings.append(
            Readings(
                guess,
                tuple(itinerary.stays[position] for position, _ in members),
                assumed=tuple(assumed for assumed, _ in pairs if assumed),
                other=tuple(other for _, other in pairs),
                is_other_an_answer=guess.topic is not Topic.TIMES
                and (guess.topic is not Topic.PORT or bool(guess.other_port)),
                reach=reach.of(first, last + (guess.topic is Topic.SHIFT)),
            )
        )
    return readings + [one for one in _of_open_ends(itinerary, reach) if one.reach.overlap(period)]


def decisions_on(itinerary: Itinerary, period: Period) -> tuple[Decision, ...]:
    """Those that can touch the period's figures, in order of time."""
    reach, stays = _Reach(itinerary), itinerary.stays
    decisions: list[Decision] = []
    for position, stay in enumerate(stays):
        if stay.decisions and reach.of(position, position).overlap(period):
            decisions += stay.decisions
    ends = {DecisionKind.ORIGIN: reach.of(0, -1), DecisionKind.DESTINATION: reach.of(len(stays), len(stays))}
    decisions += [one for one in itinerary.decisions if one.kind in ends and ends[one.kind].overlap(period)]
    return tuple(sorted(decisions, key=lambda decision: decision.stay_time))


def _can_matter(stay: Stay, guess: Guess) -> bool:
    """The port and the berths of a stop that is no port of call are all the same to its voyage."""
    return stay.is_cargo_call or guess.topic in (Topic.CALL, Topic.TIMES, Topic.SHIFT)


def _group(stay: Stay, guess: Guess) -> str:
    """Estimated times are one question, and so is a name that the log uses again and again."""
    if guess.topic is Topic.TIMES:
        return ""
    if guess.topic is Topic.PORT and stay.typed_name:
        return f"{stay.typed_name} {stay.port} {guess.other_port}"
    return stay.key


def decision_on(
    stay: Stay, kind: DecisionKind, *, port: str = "", start: datetime | None = None, end: datetime | None = None
) -> Decision:
    """A stay's decisions all name the same moment, so that a later one of a kind replaces the earlier one."""
    moments = [decision.stay_time for decision in stay.decisions if decision.stay_key == stay.key]
    return Decision(kind, moments[0] if moments else stay.middle, stay.key, stay.port, port, start, end)


def _decisions(stay: Stay, guess: Guess, law: Law) -> tuple[Decision | None, Decision]:
    """The one that confirms the guess, and the one for the other reading."""
    if guess.topic is Topic.CALL:
        call, no_call = decision_on(stay, DecisionKind.CALL), decision_on(stay, DecisionKind.NO_CALL)
        return (call, no_call) if stay.is_cargo_call else (no_call, call)
    if guess.topic is Topic.PORT:
        # An empty port counts as one in the EEA.
        other_side = HIGH_SEAS if in_eea(stay.port, stay.start.date(), law) else ""
        other = decision_on(stay, DecisionKind.PORT, port=guess.other_port or other_side)
        return (decision_on(stay, DecisionKind.PORT, port=stay.port) if stay.port else None), other
    if guess.topic is Topic.FIRST_BERTH:
        other = decision_on(stay, DecisionKind.START, start=guess.other_time)
        return decision_on(stay, DecisionKind.START, start=stay.start), other
    if guess.topic is Topic.LAST_BERTH:
        other = decision_on(stay, DecisionKind.END, end=guess.other_time)
        return decision_on(stay, DecisionKind.END, end=stay.end), other
    if guess.topic is Topic.SHIFT:
        return decision_on(stay, DecisionKind.END, end=stay.end), decision_on(stay, DecisionKind.JOIN)
    # Estimated times have no single other reading. Half of the stay at anchor shows how much rests on them.
    if stay.has_start:
        return decision_on(stay, DecisionKind.TIMES), decision_on(stay, DecisionKind.START, start=stay.middle)
    return decision_on(stay, DecisionKind.TIMES), decision_on(stay, DecisionKind.END, end=stay.middle)


def _of_open_ends(itinerary: Itinerary, reach: "_Reach") -> list[Readings]:
    voyages, readings = itinerary.voyages([stay.is_eu_call for stay in itinerary.stays]), []
    because = "the law asks for that where a port is not known"
    if voyages and voyages[0].leaves is None and not itinerary.origin:
        other = Decision(DecisionKind.ORIGIN, itinerary.start, port=HIGH_SEAS)
        readings.append(Readings(Guess(Topic.ORIGIN, because), (), (), (other,), False, reach.of(0, -1)))
    if voyages and voyages[-1].reaches is None and not itinerary.destination:
        other, count = Decision(DecisionKind.DESTINATION, itinerary.end, port=HIGH_SEAS), len(itinerary.stays)
        readings.append(Readings(Guess(Topic.DESTINATION, because), (), (), (other,), False, reach.of(count, count)))
    return readings


class _Reach:
    """A stay decides the scope of its two voyages, and a voyage can exempt the stays at its ends."""

    def __init__(self, itinerary: Itinerary) -> None:
        self.itinerary = itinerary
        self.calls = [position for position, stay in enumerate(itinerary.stays) if stay.is_eu_call]

    def of(self, first: int, last: int) -> Period:
        """From the port of call before the stay at position `first` to the one after the stay at `last`."""
        stays, before, after = self.itinerary.stays, bisect_left(self.calls, first), bisect_left(self.calls, last + 1)
        start = stays[self.calls[before - 1]].start if before else self.itinerary.start
        end = stays[self.calls[after]].end if after < len(self.calls) else self.itinerary.end
        return Period(start, end)
