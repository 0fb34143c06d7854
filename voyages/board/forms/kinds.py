"""The forms on board, by the name in their address."""

from voyages.board.forms.bunkering import BunkeringForm
from voyages.board.forms.entry import EntryForm
from voyages.board.forms.events import ArrivalForm, DepartureForm, NoonForm, OtherEventForm
from voyages.board.forms.instruments import CalibrationForm, OutageForm
from voyages.board.forms.readings import ExhaustForm, MetersForm, SoundingsForm, SurveyForm

ENTRY_FORMS: dict[str, type[EntryForm]] = {
    "noon": NoonForm,
    "departure": DepartureForm,
    "arrival": ArrivalForm,
    "event": OtherEventForm,
    "bunkering": BunkeringForm,
    "soundings": SoundingsForm,
    "meters": MetersForm,
    "exhaust": ExhaustForm,
    "survey": SurveyForm,
    "outage": OutageForm,
    "calibration": CalibrationForm,
}
