"""The itinerary's guesses as questions, in the trade's words."""

from datetime import datetime

from mrv.doubt.guesses import Readings, open_readings
from mrv.doubt.questions import Answer, Level, Question
from mrv.doubt.stakes import Stake, stakes_of
from mrv.errors import quoted
from mrv.findings.place import Place
from mrv.frames import Row, array_of
from mrv.itinerary.tables import Stay, Topic
from mrv.law.port_names import HIGH_SEAS
from mrv.law.ports import countries, port_name
from mrv.regimes.calculation import MRV, Calculation, regime_titles
from mrv.wording import Number

_ALLOWANCES = {"eu_ets": "allowances", "uk_ets": "UK allowances"}
_UNSEEN = 0.05  # less than this would be shown as 0


def itinerary_questions(calculation: Calculation) -> list[Question]:
    """A guess that can move no figure is not asked."""
    ledger, questions = calculation.ledger, []
    readings = open_readings(ledger.itinerary, calculation.period, calculation.law)
    for reading, stake in zip(readings, stakes_of(readings, calculation), strict=True):
        if not stake.regimes:
            continue
        topic = reading.guess.topic
        time = reading.stays[0].start if reading.stays else reading.other[0].stay_time
        if topic is Topic.FIRST_BERTH:
            time = min(time, reading.guess.other_time or time)
        row = Row(ledger.events, array_of(ledger.events, "time").searchsorted(time))
        asked, condition, yes, other = _words(reading, time, calculation.period.start.year)
        owed_t = sum(abs(stake.changes.get(regime, 0.0)) for regime in _ALLOWANCES)
        questions.append(
            Question(
                key=f"{topic}-{reading.stays[0].key}" if reading.stays else topic.value,
                topic=topic.value,
                text=f"{asked} {condition}, {_consequence(stake)}.",
                time=time,
                place=Place.of_row(row),
                level=Level.DOUBTFUL,
                regimes=stake.regimes,
                at_stake_t=owed_t or abs(stake.changes.get(MRV, 0.0)),
                changes=stake.changes,
                stays=reading.stays,
                confirmation=Answer(yes, reading.assumed) if reading.assumed else None,
                other_answer=Answer(other, reading.other) if reading.is_other_an_answer else None,
            )
        )
    return questions


def place_words(stay: Stay) -> str:
    """The port's name, or else whatever the log calls the place."""
    if len(stay.port) == 5:
        return port_name(stay.port) or stay.port
    if stay.typed_name:
        return quoted(stay.typed_name)
    if stay.port in ("", HIGH_SEAS):
        return "An unnamed place"
    return countries()[stay.port].title()


def _port_words(code: str) -> str:
    if not code:
        return "a port in the EEA"
    if code == HIGH_SEAS:
        return "a port outside the EEA"
    if len(code) == 2:
        return f"a port in {countries()[code].title()}"
    return f"{port_name(code)} ({code})" if port_name(code) else code


def _day(time: datetime, year: int) -> str:
    day = f"{time.day} {time:%B}"
    return day if time.year == year else f"{day} {time.year}"


def _words(reading: Readings, time: datetime, year: int) -> tuple[str, str, str, str]:
    """The question with its assumption, the start of "If ...", and the labels of the two answers."""
    guess, other = reading.guess, reading.other[0]
    if guess.topic is Topic.ORIGIN:
        asked = f"The records begin at sea on {_day(time, year)}: which port of call did the ship come from?"
        return f"{asked} We assume one in the EEA, because {guess.because}.", "If it is outside", "", ""
    if guess.topic is Topic.DESTINATION:
        asked = f"The records end on {_day(time, year)}: which port of call comes next?"
        return f"{asked} We assume one in the EEA, because {guess.because}.", "If it is outside", "", ""

    stay = reading.stays[0]
    where = f"{place_words(stay)}, {_day(time, year)}"
    if guess.topic is Topic.CALL:
        labels = ["It is a port of call", "It is not a port of call"]
        if stay.is_cargo_call:
            asked = f"{where}: is this a port of call? We assume so, because {guess.because}."
            return asked, "If it is not", labels[0], labels[1]
        asked = f"{where}: is this a port of call? We assume not, because {guess.because}."
        return asked, "If it is", labels[1], labels[0]
    if guess.topic is Topic.PORT:
        return _port_question(reading, _day(time, year))
    if guess.topic is Topic.SHIFT:
        asked = f"{where}: is the move after this stay a voyage? We assume so, because {guess.because}."
        return asked, "If it is a shift of berth", "It is a voyage", "It is a shift of berth"
    if guess.topic is Topic.TIMES:
        return _times_question(reading, where)

    verb, assumed, other_time = "reach her first berth", stay.start, other.start
    if guess.topic is Topic.LAST_BERTH:
        verb, assumed, other_time = "leave her last berth", stay.end, other.end
    first, second = (f"{_day(moment, year)} {moment:%H:%M}" for moment in (assumed, other_time or assumed))
    asked = f"{where}: when did the ship {verb}? We assume on {first}, because {guess.because}."
    return asked, f"If it was on {second}", f"On {first}", f"On {second}"


def _port_question(reading: Readings, day: str) -> tuple[str, str, str, str]:
    stay, count = reading.stays[0], len(reading.stays)
    assumed, other = _port_words(stay.port), _port_words(reading.other[0].port)
    name = quoted(stay.typed_name) if stay.typed_name else "The stay"
    when = f"{day} and {count - 1} more" if count > 1 else day
    asked = f"{name}, {when}: which port is this? We assume {assumed}, because {reading.guess.because}."
    return asked, f"If it is {other}", f"It is {assumed}", f"It is {other}"


def _times_question(reading: Readings, where: str) -> tuple[str, str, str, str]:
    if len(reading.stays) == 1:
        asked = f"{where}: is the estimated time in port right? We estimate it, because {reading.guess.because}."
        return asked, "If the ship lay at anchor for half of it", "Accept the estimate", ""
    asked = (
        f"{len(reading.stays)} stays, from {where} on: are their estimated times right? The log does not say when "
        "the ship reached or left the berth, so we estimate that from its hours and distances."
    )
    return asked, "If she lay at anchor for half of each stay", "Accept the estimates", ""


def _amount(value: float) -> str:
    return str(Number(abs(value), 0 if abs(value) >= 10 else 1))


def _consequence(stake: Stake) -> str:
    """What the company pays comes first. The other figures are named only where that does not change."""
    changes = {regime: change for regime, change in stake.changes.items() if abs(change) >= _UNSEEN}
    owed = [
        f"{_amount(changes[regime])} {'more' if changes[regime] > 0 else 'fewer'} {name}"
        for regime, name in _ALLOWANCES.items()
        if regime in changes
    ]
    if owed:
        return f"you owe {' and '.join(owed)}"
    if MRV in changes:
        return f"the report has {_amount(changes[MRV])} t {'more' if changes[MRV] > 0 else 'less'} CO₂"
    if stake.regrouped_t >= _UNSEEN:
        return f"{_amount(stake.regrouped_t)} t of CO₂ moves to another category of the report"
    if abs(stake.sea_h) >= _UNSEEN:
        return f"the time at sea is {_amount(stake.sea_h)} h {'longer' if stake.sea_h > 0 else 'shorter'}"
    return f"some figures of {' and '.join(regime_titles()[regime] for regime in stake.regimes)} change"
