"""Turns the itinerary's guesses into questions, in the trade's words."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np

from mrv.doubt.guesses import OpenGuess, open_guesses
from mrv.doubt.questions import Answer, Level, Question
from mrv.doubt.stakes import Stake, stakes_of
from mrv.errors import quoted
from mrv.findings.place import Place
from mrv.itinerary.tables import Stay, Topic
from mrv.law.port_names import HIGH_SEAS
from mrv.law.ports import countries, port_label
from mrv.regimes.calculation import MRV, Calculation, regime_titles
from mrv.wording import Number, counted

_ALLOWANCES = {"eu_ets": "allowances", "uk_ets": "UK allowances"}
_LEAST_SHOWN = 0.05  # Less than this would be shown as 0.


@dataclass(frozen=True)
class _Wording:
    question: str  # It ends with what we assume, and why.
    condition: str  # It begins the sentence on what would change, as in "If it is not".
    confirming_label: str = ""
    other_label: str = ""


def itinerary_questions(calculation: Calculation) -> list[Question]:
    """Return a question for each guess that can change a figure."""
    guesses = open_guesses(calculation.ledger.itinerary, calculation.period, calculation.law)
    questions = []
    for guess, stake in zip(guesses, stakes_of(guesses, calculation), strict=True):
        if stake.regimes:
            questions.append(_question(calculation, guess, stake))
    return questions


def _question(calculation: Calculation, open_guess: OpenGuess, stake: Stake) -> Question:
    topic, events = open_guess.guess.topic, calculation.ledger.events
    key, time = topic.value, open_guess.alternative[0].stay_time
    if open_guess.stays:
        key, time = f"{topic}-{open_guess.stays[0].key}", open_guess.stays[0].start
    if topic is Topic.FIRST_BERTH and open_guess.guess.other_time:
        time = min(time, open_guess.guess.other_time)
    wording = _wording(open_guess, time, calculation.period.start.year)
    confirmation = other_answer = None
    if open_guess.confirmation:
        confirmation = Answer(wording.confirming_label, open_guess.confirmation)
    if open_guess.is_alternative_an_answer:
        other_answer = Answer(wording.other_label, open_guess.alternative)
    allowances = sum(abs(stake.changes.get(regime, 0.0)) for regime in _ALLOWANCES)
    return Question(
        key=key,
        topic=topic.value,
        text=f"{wording.question} {wording.condition}, {_consequence(stake)}.",
        time=time,
        place=Place.of_event(events, events.time.searchsorted(np.datetime64(time))),
        level=Level.DOUBTFUL,
        regimes=stake.regimes,
        at_stake_t=allowances or abs(stake.changes.get(MRV, 0.0)),
        changes=stake.changes,
        stays=open_guess.stays,
        confirmation=confirmation,
        other_answer=other_answer,
    )


def place_words(stay: Stay) -> str:
    """Return the name and code of a stay's port, or else whatever the log calls the place."""
    if len(stay.port) == 5:
        return port_label(stay.port)
    if stay.typed_name:
        return quoted(stay.typed_name)
    if stay.port in ("", HIGH_SEAS):
        return "An unnamed place"
    return countries()[stay.port].title()


def _describe_port(code: str) -> str:
    if not code:
        return "a port in the EEA"
    if code == HIGH_SEAS:
        return "a port outside the EEA"
    if len(code) == 2:
        return f"a port in {countries()[code].title()}"
    return port_label(code)


def _day(time: datetime, report_year: int) -> str:
    if time.year == report_year:
        return f"{time.day} {time:%B}"
    return f"{time.day} {time:%B %Y}"


def _wording(open_guess: OpenGuess, time: datetime, year: int) -> _Wording:
    topic, because, day = open_guess.guess.topic, open_guess.guess.because, _day(time, year)
    if topic is Topic.ORIGIN:
        question = f"The records begin at sea on {day}: which port of call did the ship come from?"
        return _Wording(f"{question} We assume one in the EEA, because {because}.", "If it is outside")
    if topic is Topic.DESTINATION:
        question = f"The records end on {day}: which port of call comes next?"
        return _Wording(f"{question} We assume one in the EEA, because {because}.", "If it is outside")
    if topic is Topic.PORT:
        return _port_wording(open_guess, day)

    where = f"{place_words(open_guess.stays[0])}, {day}"
    if topic is Topic.CALL:
        return _call_wording(open_guess, where)
    if topic is Topic.SHIFT:
        question = f"{where}: is the move after this stay a voyage? We assume so, because {because}."
        return _Wording(question, "If it is a shift of berth", "It is a voyage", "It is a shift of berth")
    if topic is Topic.TIMES:
        return _times_wording(open_guess, where)
    return _berth_wording(open_guess, where, year)


def _call_wording(open_guess: OpenGuess, where: str) -> _Wording:
    question, because = f"{where}: is this a port of call?", open_guess.guess.because
    call, no_call = "It is a port of call", "It is not a port of call"
    if open_guess.stays[0].is_cargo_call:
        return _Wording(f"{question} We assume so, because {because}.", "If it is not", call, no_call)
    return _Wording(f"{question} We assume not, because {because}.", "If it is", no_call, call)


def _port_wording(open_guess: OpenGuess, day: str) -> _Wording:
    stay = open_guess.stays[0]
    assumed, other = _describe_port(stay.port), _describe_port(open_guess.alternative[0].port)
    name = quoted(stay.typed_name) if stay.typed_name else "The stay"
    when = day
    if len(open_guess.stays) > 1:
        when += f" and {counted(len(open_guess.stays) - 1, 'more stay')}"
    question = f"{name}, {when}: which port is this? We assume {assumed}, because {open_guess.guess.because}."
    return _Wording(question, f"If it is {other}", f"It is {assumed}", f"It is {other}")


def _times_wording(open_guess: OpenGuess, where: str) -> _Wording:
    if len(open_guess.stays) == 1:
        question = f"{where}: is the estimated time in port right? We estimate it, because {open_guess.guess.because}."
        return _Wording(question, "If the ship was at anchor for half of it", "Accept the estimate")
    question = (
        f"{len(open_guess.stays)} stays, starting with {where}: are their estimated times right? The log does not say "
        "when the ship reached or left the berth, so we estimate that from its hours and distances."
    )
    return _Wording(question, "If the ship was at anchor for half of each stay", "Accept the estimates")


def _berth_wording(open_guess: OpenGuess, where: str, year: int) -> _Wording:
    stay, alternative = open_guess.stays[0], open_guess.alternative[0]
    if open_guess.guess.topic is Topic.LAST_BERTH:
        action, assumed_time, other_time = "leave its last berth", stay.end, alternative.end or stay.end
    else:
        action, assumed_time, other_time = "reach its first berth", stay.start, alternative.start or stay.start
    assumed = f"{_day(assumed_time, year)} {assumed_time:%H:%M}"
    other = f"{_day(other_time, year)} {other_time:%H:%M}"
    question = f"{where}: when did the ship {action}? We assume on {assumed}, because {open_guess.guess.because}."
    return _Wording(question, f"If it was on {other}", f"On {assumed}", f"On {other}")


def _consequence(stake: Stake) -> str:
    """Say what the company would pay. Other figures are named only if that does not change."""
    changes = {regime: change for regime, change in stake.changes.items() if abs(change) >= _LEAST_SHOWN}
    owed = []
    for regime, allowances in _ALLOWANCES.items():
        if regime in changes:
            direction = "more" if changes[regime] > 0 else "fewer"
            owed.append(f"{_size(changes[regime])} {direction} {allowances}")
    if owed:
        return f"you owe {' and '.join(owed)}"
    if MRV in changes:
        direction = "more" if changes[MRV] > 0 else "less"
        return f"the report has {_size(changes[MRV])} t {direction} CO₂"
    if stake.regrouped_t >= _LEAST_SHOWN:
        return f"{_size(stake.regrouped_t)} t of CO₂ moves to another category of the report"
    if abs(stake.sea_h) >= _LEAST_SHOWN:
        direction = "longer" if stake.sea_h > 0 else "shorter"
        return f"the time at sea is {_size(stake.sea_h)} h {direction}"
    titles = [regime_titles()[regime] for regime in stake.regimes]
    return f"some figures of {' and '.join(titles)} change"


def _size(change: float) -> str:
    decimals = 0 if abs(change) >= 10 else 1
    return str(Number(abs(change), decimals))
