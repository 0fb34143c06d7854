"""The itinerary's guesses that can affect a period, each with the decisions that would confirm it or overrule it."""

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
class OpenGuess:
    """A guess that no decision has settled yet."""

    guess: Guess
    stays: tuple[Stay, ...]  # There are several if one answer holds for them all.
    confirmation: tuple[Decision, ...]  # This is empty if a person cannot confirm the assumption.
    alternative: tuple[Decision, ...]
    is_alternative_an_answer: bool  # If not, the alternative only shows what is at stake.
    reach: Period  # No figure outside this time depends on the guess.


class _Reach:
    """Finds the time whose figures depend on a stay.

    A stay decides the scope of its two voyages, and a voyage can exempt the stays at its ends.
    """

    def __init__(self, itinerary: Itinerary) -> None:
        self._itinerary = itinerary
        self._calls = [position for position, stay in enumerate(itinerary.stays) if stay.is_eu_call]

    def of_stays(self, first: int, last: int) -> Period:
        """Return the time from the port of call before the first of these stays to the one after the last."""
        itinerary, calls = self._itinerary, self._calls
        start, end = itinerary.start, itinerary.end
        calls_before = bisect_left(calls, first)
        if calls_before > 0:
            start = itinerary.stays[calls[calls_before - 1]].start
        next_call = bisect_left(calls, last + 1)
        if next_call < len(calls):
            end = itinerary.stays[calls[next_call]].end
        return Period(start, end)

    def of_origin(self) -> Period:
        """Return the time that depends on the port of call before the records."""
        return self.of_stays(0, -1)

    def of_destination(self) -> Period:
        """Return the time that depends on the port of call after the records."""
        stay_count = len(self._itinerary.stays)
        return self.of_stays(stay_count, stay_count)


def open_guesses(itinerary: Itinerary, period: Period, law: Law) -> list[OpenGuess]:
    """Return the guesses that can affect the period's figures."""
    reach = _Reach(itinerary)
    groups: dict[tuple[Topic, str], list[tuple[int, Guess]]] = defaultdict(list)
    for position, stay in enumerate(itinerary.stays):
        for guess in stay.guesses:
            if _can_matter(stay, guess) and reach.of_stays(position, position).overlap(period):
                groups[guess.topic, _group_key(stay, guess)].append((position, guess))
    guesses = [_guess_on_stays(itinerary, group, reach, law) for group in groups.values()]
    for guess_on_end in _guesses_on_open_ends(itinerary, reach):
        if guess_on_end.reach.overlap(period):
            guesses.append(guess_on_end)
    return guesses


def decisions_on(itinerary: Itinerary, period: Period) -> tuple[Decision, ...]:
    """Return the decisions that can affect the period's figures, in order of time."""
    reach = _Reach(itinerary)
    decisions: list[Decision] = []
    for position, stay in enumerate(itinerary.stays):
        if stay.decisions and reach.of_stays(position, position).overlap(period):
            decisions += stay.decisions
    reach_of_ends = {DecisionKind.ORIGIN: reach.of_origin(), DecisionKind.DESTINATION: reach.of_destination()}
    for decision in itinerary.decisions:
        if decision.kind in reach_of_ends and reach_of_ends[decision.kind].overlap(period):
            decisions.append(decision)
    return tuple(sorted(decisions, key=lambda decision: decision.stay_time))


def decision_on(
    stay: Stay, kind: DecisionKind, *, port: str = "", start: datetime | None = None, end: datetime | None = None
) -> Decision:
    """Make a decision on a stay. All of a stay's decisions name the same moment, so a later one replaces an earlier."""
    stay_time = stay.middle
    for earlier in stay.decisions:
        if earlier.stay_key == stay.key:
            stay_time = earlier.stay_time
            break
    return Decision(kind, stay_time, stay.key, stay.port, port, start, end)


def _can_matter(stay: Stay, guess: Guess) -> bool:
    """The port and the berths of a stay that is no port of call make no difference to its voyage."""
    return stay.is_cargo_call or guess.topic in (Topic.CALL, Topic.TIMES, Topic.SHIFT)


def _group_key(stay: Stay, guess: Guess) -> str:
    """All estimated times are one question, and so is a port's name that the log uses again and again."""
    if guess.topic is Topic.TIMES:
        return ""
    if guess.topic is Topic.PORT and stay.typed_name:
        return f"{stay.typed_name} {stay.port} {guess.other_port}"
    return stay.key


def _guess_on_stays(itinerary: Itinerary, group: list[tuple[int, Guess]], reach: _Reach, law: Law) -> OpenGuess:
    stays, confirmation, alternative = [], [], []
    for position, guess in group:
        stay = itinerary.stays[position]
        confirming, overruling = _decisions_for(stay, guess, law)
        stays.append(stay)
        alternative.append(overruling)
        if confirming:
            confirmation.append(confirming)
    first, guess = group[0]
    last = group[-1][0]
    if guess.topic is Topic.SHIFT:
        last += 1  # A shift would join the next stay to this one.
    has_no_other_answer = guess.topic is Topic.TIMES or (guess.topic is Topic.PORT and not guess.other_port)
    return OpenGuess(
        guess,
        tuple(stays),
        tuple(confirmation),
        tuple(alternative),
        is_alternative_an_answer=not has_no_other_answer,
        reach=reach.of_stays(first, last),
    )


def _decisions_for(stay: Stay, guess: Guess, law: Law) -> tuple[Decision | None, Decision]:
    """Return the decision that confirms a guess, and the one that overrules it."""
    if guess.topic is Topic.CALL:
        call, no_call = decision_on(stay, DecisionKind.CALL), decision_on(stay, DecisionKind.NO_CALL)
        if stay.is_cargo_call:
            return call, no_call
        return no_call, call
    if guess.topic is Topic.PORT:
        # An empty port counts as one in the EEA.
        port_across_border = HIGH_SEAS if in_eea(stay.port, stay.start.date(), law) else ""
        overruling = decision_on(stay, DecisionKind.PORT, port=guess.other_port or port_across_border)
        if not stay.port:
            return None, overruling
        return decision_on(stay, DecisionKind.PORT, port=stay.port), overruling
    if guess.topic is Topic.FIRST_BERTH:
        overruling = decision_on(stay, DecisionKind.START, start=guess.other_time)
        return decision_on(stay, DecisionKind.START, start=stay.start), overruling
    if guess.topic is Topic.LAST_BERTH:
        overruling = decision_on(stay, DecisionKind.END, end=guess.other_time)
        return decision_on(stay, DecisionKind.END, end=stay.end), overruling
    if guess.topic is Topic.SHIFT:
        return decision_on(stay, DecisionKind.END, end=stay.end), decision_on(stay, DecisionKind.JOIN)
    # Estimated times have no single alternative. Half of the stay at anchor shows how much rests on them.
    if stay.has_start:
        return decision_on(stay, DecisionKind.TIMES), decision_on(stay, DecisionKind.START, start=stay.middle)
    return decision_on(stay, DecisionKind.TIMES), decision_on(stay, DecisionKind.END, end=stay.middle)


def _guesses_on_open_ends(itinerary: Itinerary, reach: _Reach) -> list[OpenGuess]:
    """Return the guesses on the ports before and after the records, where those begin or end in mid-voyage."""
    voyages = itinerary.voyages([stay.is_eu_call for stay in itinerary.stays])
    guesses = []
    if voyages and voyages[0].leaves is None and not itinerary.origin:
        outside_eea = Decision(DecisionKind.ORIGIN, itinerary.start, port=HIGH_SEAS)
        guesses.append(_guess_on_end(Topic.ORIGIN, outside_eea, reach.of_origin()))
    if voyages and voyages[-1].reaches is None and not itinerary.destination:
        outside_eea = Decision(DecisionKind.DESTINATION, itinerary.end, port=HIGH_SEAS)
        guesses.append(_guess_on_end(Topic.DESTINATION, outside_eea, reach.of_destination()))
    return guesses


def _guess_on_end(topic: Topic, alternative: Decision, reach: Period) -> OpenGuess:
    guess = Guess(topic, "the law asks for that where a port is not known")
    return OpenGuess(guess, (), (), (alternative,), is_alternative_an_answer=False, reach=reach)
