"""Two events of one minute both count, and one event in two spellings counts once."""
# ruff: noqa: F811

import pytest

from fleet.errors import RefusedError
from tests.support.daily import day
from tests.support.importing import (
    LOG,
    ME,  # noqa: F401
    access,  # noqa: F401
    burnt_t,
    corrected,
    run,  # noqa: F401
)
from tests.support.ships import arrival, departure, event, findings, report_of
from voyages.models import Record
from voyages.records.services import NewRecord, enter

START = [departure(day(0), "NLRTM", "ESALG", cargo=50000), event(day(1), nm=300, ME=20, AE=2)]
END = [departure(day(3), "ESALG", "ITGOA", cargo=40000, AE=3), arrival(day(4), "ITGOA", nm=300, ME=22, AE=2)]
DAY = {"nm": 300, "ME": 21, "AE": 2}


def events(report):
    return report.ledger.events.event.tolist()


@pytest.mark.parametrize("other", ["Noon", "EOSP"])
@pytest.mark.parametrize("step", [1, -1], ids=["entered first", "entered last"])
@pytest.mark.parametrize(
    ("on_other", "on_arrival"),
    [(DAY, {}), ({"nm": ""}, DAY), (DAY, DAY), ({"nm": 290, "ME": 20, "AE": 1.5}, {"nm": 10, "ME": 1, "AE": 0.5})],
    ids=["on one", "on the arrival", "copied", "shared"],
)
def test_an_arrival_in_the_minute_of_another_event_gives_the_plain_figures(other, step, on_other, on_arrival):
    plain = report_of(log=[*START, arrival(day(2), "ESALG", **DAY), *END])
    both = [event(day(2), other, **on_other), arrival(day(2), "ESALG", **on_arrival)]
    report = report_of(log=[*START, *both[::step], *END])
    assert events(report)[2:4] == [other, "Arrival"]
    assert report.mrv["co2_t"] == pytest.approx(plain.mrv["co2_t"])
    assert (report.mrv["distance_nm"], len(report.mrv["voyages"])) == (900, 2)
    assert {finding.check for finding in report.findings} <= {finding.check for finding in plain.findings}


def test_the_fuel_before_a_departure_at_noon_was_burnt_in_port():
    rows = [departure(day(3), "ESALG", "ITGOA", cargo=40000), event(day(3), "BOSP"), event(day(3), AE=3)]
    report = report_of(log=[*START, arrival(day(2), "ESALG", **DAY), *rows[::-1], END[1]])
    assert events(report)[3:6] == ["Departure", "Noon", "BOSP"]
    assert report.mrv["co2_t"]["at_berth"] == pytest.approx(3 * 3.206)


@pytest.mark.parametrize(
    ("one", "other"), [("Noon", "Noon at sea"), ("NOON REPORT", "Daily"), ("EOSP", "End of sea passage"), ("Noon", "")]
)
def test_one_event_in_two_spellings_counts_once(one, other):
    rows = [event(day(2), one, nm=100, ME=9), event(day(2), other, **DAY)]
    report = report_of(log=[*START, *rows, arrival(day(3), "ESALG", **DAY)])
    assert (len(events(report)), report.mrv["fuel_t"]["HFO"]) == (4, 62)


def test_one_days_figures_that_differ_a_little_between_two_events_count_once_with_a_finding():
    report = report_of(log=[*START, event(day(2), **DAY), arrival(day(2), "ESALG", **DAY | {"ME": 21.5})])
    assert report.mrv["fuel_t"]["HFO"] == 41.5
    assert [finding.at_stake_t for finding in findings(report, "conflicting-duplicate")] == [0.5]


@pytest.mark.django_db
def test_an_import_adds_another_event_and_corrects_another_spelling(access, run):
    run(noons=[event(day(3), "Noon"), LOG[1] | {"Event": "Noon at sea"}])
    assert [record.cells["Event"] for record in Record.objects.all()][1:] == ["Noon at sea", "Noon", "Arrival", "Noon"]
    assert burnt_t() == 63


@pytest.mark.django_db
def test_a_file_that_names_a_row_anew_corrects_its_event(access, run):
    run(log=[*LOG[:3], LOG[3] | {"Event": "EOSP"}])
    assert [record.cells["Event"] for record in Record.objects.all()][3:] == ["EOSP"]


@pytest.mark.django_db
def test_a_form_takes_another_event_at_a_stored_time_but_not_the_same_one(access):
    def entered(name):
        return enter(access, [NewRecord("log", event(day(3), name, nm="0", ME="0"))], origin="form")[0]

    record = entered("EOSP")
    assert burnt_t() == 63
    with pytest.raises(RefusedError) as repeated:
        entered("End of sea passage")
    with pytest.raises(RefusedError) as renamed:
        corrected(access, record, Event="Arrived")
    for refusal in (repeated, renamed):
        assert [problem.field for problem in refusal.value.problems] == ["Time_UTC"]


@pytest.mark.django_db
def test_an_impossible_figure_is_refused_on_the_second_event_of_a_minute_too(access):
    with pytest.raises(RefusedError) as refusal:
        enter(access, [NewRecord("log", event(day(2), "EOSP", nm="5000"))], origin="form")
    assert [problem.field for problem in refusal.value.problems] == ["Distance"]
