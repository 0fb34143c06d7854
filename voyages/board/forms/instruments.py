"""An instrument's outage, and a correction found at its calibration. Each is one record for its whole span."""

from datetime import datetime, timedelta
from typing import ClassVar

from django import forms
from django.core.files.uploadedfile import UploadedFile

from fleet.errors import Problem
from fleet.web import typed
from mrv.records import schema
from mrv.records.notation import cells
from mrv.records.parsing.rows import Cells
from mrv.records.validation.instrument_spans import METER, SOURCE, TANK
from voyages.board.forms.bunkering import small_enough
from voyages.board.forms.entry import EntryForm, Row
from voyages.board.profile import Profile
from voyages.models import Attachment

_STAND_INS = [
    ("", "As the monitoring plan says"),
    ("backup_method", "The plan's back-up method"),
    ("log", "The figures in the reports"),
    ("estimate", "A conservative estimate"),
]


def _instruments(profile: Profile) -> list[tuple[str, str]]:
    ship, choices = profile.ship, []
    if "C" in profile.methods:
        choices += [(f"{METER}:{meter.id}", f"Meter {meter.id}") for meter in ship.meters]
    if "B" in profile.methods:
        choices += [(f"{TANK}:{tank.id}", f"Gauge of tank {tank.id}") for tank in ship.tanks]
    for source in ship.sources:
        if ship.method_of(source) == "D" or source.measured_gases:
            choices.append((f"{SOURCE}:{source.id}", f"Exhaust analyser of {source.id}"))
    return choices


class SpanForm(EntryForm):
    when_title = "From, in ship's time"
    until_hint: ClassVar[str]

    @classmethod
    def suits(cls, profile: Profile) -> bool:
        return bool(_instruments(profile))

    def build(self) -> None:
        self.fixed[self.table, ""] = {}
        self.begin("Until, in the same time zone", self.until_hint)
        self.add("until_date", typed.DayField(label="Date"))
        clock = {"inputmode": "numeric", "placeholder": "hh:mm", "data-reads": "time"}
        self.add("until_time", typed.TypedField(typed.time_of_day, label="Time", required=True, attrs=clock))
        self.begin(self.title)
        choices, widget = [("", ""), *_instruments(self.profile)], forms.Select({"class": "double"})
        self.add("instrument", forms.ChoiceField(label="Instrument", choices=choices, widget=widget))

    def clock_cells(self, table: schema.Table, time: datetime) -> Cells:
        return {table.clock[0]: f"{time:%Y-%m-%d %H:%M}"}

    def cells_by_row(self) -> dict[Row, Cells]:
        rows, values = super().cells_by_row(), self.cleaned_data
        if not rows or not {"until_date", "until_time", "instrument"} <= values.keys():
            return {}
        until = datetime.combine(values["until_date"], datetime.min.time()) + cells.time_of_day(values["until_time"])
        until -= timedelta(minutes=values["offset"])
        kind, _, name = values["instrument"].partition(":")
        rows[self.table, ""] |= {schema.BY_NAME[self.table].span[1]: f"{until:%Y-%m-%d %H:%M}", kind: name}
        return rows

    def doubts(self) -> list[Problem]:
        """Return no doubts about an old date, because a fault is often found long after it began."""
        return []

    def field_of(self, problem: Problem) -> str | None:
        start, end = schema.BY_NAME[self.table].span
        fields = {start: "date", end: "until_date", **dict.fromkeys(schema.INSTRUMENTS, "instrument")}
        return fields.get(problem.field) or super().field_of(problem)


class OutageForm(SpanForm):
    title, table, purpose = "Outage", "outages", "When a meter, gauge or analyser has failed"
    until_hint = "If it is not repaired yet, enter the day that you expect, and correct the record later."

    def build(self) -> None:
        super().build()
        self.value("Cause", "Cause", str, required=True, max_length=250, attrs={"class": "wide"})
        self.choice("Stand_In", "What to use instead", _STAND_INS, widget=forms.Select({"class": "double"}))


class CalibrationForm(SpanForm):
    title, table, purpose = "Calibration", "calibrations", "When a certificate shows an error"
    until_hint = "Enter when the instrument was adjusted. The readings up to that time are corrected."

    def build(self) -> None:
        super().build()
        kinds = {choice.partition(":")[0] for choice, _ in _instruments(self.profile)}
        if kinds & {METER, SOURCE}:
            self.value("Correction_Factor", "Factor", help_text="1.02 if it showed 2 % too little")
        if SOURCE in kinds:
            gases = [("", "Flow"), ("co2", "CO₂"), ("ch4", "CH₄"), ("n2o", "N₂O")]
            self.choice("Gas", "For an analyser: what was wrong", gases)
        if TANK in kinds:
            self.value("Correction_cm", "Add to a tank's gauge (cm)", attrs={"inputmode": "text"})
        self.value("Certificate", "Certificate number", str, required=True, max_length=100)
        scan = forms.FileField(
            label="Scan of the certificate", required=False, validators=[small_enough], widget=forms.FileInput
        )
        self.add(Attachment.Kind.CERTIFICATE.value, scan)

    def attachments(self) -> list[tuple[str, UploadedFile]]:
        kind = Attachment.Kind.CERTIFICATE.value
        return [(kind, self.cleaned_data[kind])] if self.cleaned_data[kind] else []
