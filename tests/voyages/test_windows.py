"""A stored ship is read one window at a time, and gives what its folder gives."""

from datetime import datetime
from decimal import Decimal

import pytest

from fleet.access import access_to
from fleet.models import Role
from mrv.findings import catalogue
from mrv.records.folder import read_folder
from mrv.report import make_report, reporting_period
from mrv.sample.single import write_sample
from reports.annual.performance import Performance
from reports.cache.rows import ship_years
from reports.documents.statement import make_statement
from reports.statements.services import ship_statement
from reports.studies.services import subject_for
from tests.support.ships import findings, write_ship
from tests.support.stored import import_folder, person
from tests.support.years import Years, between, first_window
from voyages.store.calculation import report_for
from voyages.store.drafts import Draft
from voyages.store.year_figures import year_figures

pytestmark = pytest.mark.django_db


@pytest.fixture
def folder(tmp_path):
    """The old log has its own file, with a misspelt column. A misspelt event is in both files."""
    years = Years("C")
    years.drop("log", between("2026-09-01"))
    old_rows = years.rows("log", between("2021-01-01", "2023-01-01"))
    years.drop("log", between("2021-01-01", "2023-01-01"))
    years.tables["old log"] = [row | {"ME_Consumtion_MGO": 0} for row in old_rows]
    for row in (years.tables["old log"][4], years.rows("log", between("2025-05-01"), Event="Noon")[0]):
        row |= {"Event": "Arival", "Distance_Ice": -9999}
    return write_ship(tmp_path, **years.folder())


@pytest.fixture
def access(folder):
    import_folder(folder)
    return access_to(person(Role.OFFICE), 1234567)


@pytest.fixture
def windows_read(monkeypatch):
    """The window of each draft that gives its records."""
    windows, records = [], Draft.records

    def noted_records(draft):
        windows.append(draft.window)
        return records(draft)

    monkeypatch.setattr(Draft, "records", noted_records)
    return windows


def test_a_stored_year_is_read_once_and_equals_its_folder(folder, access, windows_read):
    report = report_for(access.require_year(2025), 2025)
    assert windows_read == [first_window()]
    assert report.as_json() == make_report(read_folder(folder), reporting_period(2025)).as_json()
    assert findings(report, catalogue.UNKNOWN_EVENT)
    assert not findings(report, catalogue.UNKNOWN_COLUMN)
    assert findings(report_for(access.require_year(2022), 2022), catalogue.UNKNOWN_COLUMN)


def test_a_statement_reads_only_its_year(folder, access, windows_read):
    for choices in ({"voyage": datetime(2025, 3, 3)}, {"start": datetime(2025, 3, 1), "end": datetime(2025, 9, 1)}):
        windows_read.clear()
        statement = ship_statement(access, Decimal(80), **choices)
        assert windows_read == [first_window()]
        assert statement.figures == make_statement(read_folder(folder), Decimal(80), **choices).figures


def test_the_years_and_their_figures(access, django_assert_max_num_queries):
    with django_assert_max_num_queries(10):
        assert ship_years(access) == [2026, 2025, 2024, 2023, 2022, 2021]
    figures = year_figures(access.require_year(2025))
    assert [year for year in figures if figures[year]] == list(range(2021, 2027))


def test_a_study_has_the_report_of_an_early_year(access):
    assert subject_for(access).report(2022).figures() == report_for(access.require_year(2022), 2022).figures()


def test_the_speed_loss_reaches_back_beyond_the_window(tmp_path):
    write_sample(tmp_path, 2025, years=3)
    import_folder(tmp_path)
    access = access_to(person(Role.OFFICE), 1234567)
    performance = Performance(access, report_for(access.require_year(2025), 2025))
    assert set(performance.recent_speed_loss.values_pct.index.year) == {2024, 2025}
    assert set(performance.speed_loss.values_pct.index.year) >= {2023, 2024, 2025}


def test_a_first_year_is_read_once_however_far_its_window_opens(access, windows_read):
    assert report_for(access.require_year(2021), 2021).window.start == datetime.min
    assert windows_read == [first_window(2021)]
