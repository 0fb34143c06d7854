"""Rows with only a time and an event, whose figures are on the next row."""

import pytest

from mrv.ledger.tracing import entry_sources
from tests.support.ships import arrival, at, delivery, departure, event, findings, report_of

HOURS = "Time_Since_Previous_Report"
MISSING = ("fuel-missing", "distance-missing", "fuel-not-logged", "hours", "marker-assumed")


def day(number, hours=24, **cells):
    return event(f"2025-05-{number:02} 12:00", **({"nm": 240, "ME": 24, "AE": 2.4, HOURS: hours} | cells))


def marker(time, name):
    return at(f"2025-05-{time}", Event=name)


def voyage(*rows, hours=24):
    """Three plain days at sea, up to 4 May at noon, and then these rows."""
    start = departure("2025-05-01 12:00", "NLRTM", "ESVLC", cargo=50000)
    return [start, *(day(number, hours) for number in (2, 3, 4)), *rows]


def call(hours=24, **cells):
    """Six hours at sea, twelve at berth and six at sea, all reported at noon."""
    return voyage(
        arrival("2025-05-04 18:00", "ESVLC", nm=""),
        departure("2025-05-05 06:00", "ESVLC", "EGALY", nm="", cargo=0),
        day(5, hours, **({"nm": 120, "ME": 12} | cells)),
        hours=hours,
    )


def last_day(report, column):
    intervals = report.ledger.intervals
    return getattr(intervals, column)[intervals.event > 3].tolist()


def burnt_t(report, consumer):
    entries = report.ledger.entries
    entries = entries.take(entries.consumer == consumer)
    return report.ledger.by_interval(entries, entries.tonnes).tolist()[3:]


def complaints(report):
    return [finding.check for finding in report.findings if finding.check in MISSING]


@pytest.mark.parametrize("hours", [24, 25, ""], ids=["stated", "clocks put back", "not stated"])
def test_markers_at_sea_add_no_fuel_and_no_distance(hours):
    log = voyage(marker("04 18:00", "Entering special area"), marker("05 06:00", "ETA update"), day(5, hours))
    report = report_of(log=log)
    assert burnt_t(report, "ME") == pytest.approx([6, 12, 6])
    assert report.mrv["distance_nm"] == pytest.approx(960)
    assert complaints(report) == []


def test_markers_may_be_filled_with_zeros():
    report = report_of(log=voyage(event("2025-05-05 06:00", "Other event", ME=0, AE=0), day(5)))
    assert burnt_t(report, "ME") == pytest.approx([18, 6])


@pytest.mark.parametrize("hours", [24, ""])
def test_the_berth_gets_generator_fuel_but_no_distance_and_no_main_engine_fuel(hours):
    report = report_of(log=call(hours))
    assert last_day(report, "distance_nm") == pytest.approx([60, 0, 60])
    assert burnt_t(report, "ME") == pytest.approx([6, 0, 6])
    assert report.mrv["co2_t"]["at_berth"] == pytest.approx(1.2 * 3.206)
    assert complaints(report) == []


def test_hours_and_shore_power_go_where_the_ship_could_have_them():
    events = report_of(
        log=call(Time_Elapsed_Loading_Unloading=9, Time_Elapsed_Sailing=12, Shore_Side_Electricity_Reception=800)
    ).ledger.events
    assert events.cargo_work_h[4:].tolist() == [0, 9, 0]
    assert events.sailing_h[4:].tolist() == [6, 0, 6]
    assert events.shore_power_kwh[4:].tolist() == [0, 800, 0]


def test_the_time_at_anchor_gets_the_anchoring_hours_and_no_distance():
    anchoring = marker("04 16:00", "Begin Anchoring/Drifting"), marker("05 04:00", "End Anchoring/Drifting")
    report = report_of(log=voyage(*anchoring, day(5, nm=120, ME=12, Time_Elapsed_Anchoring=12)))
    assert last_day(report, "distance_nm") == pytest.approx([40, 0, 80])
    assert last_day(report, "sea_h") == pytest.approx([4, 0, 8])


def test_each_share_keeps_its_delivery_note():
    log = voyage(marker("05 00:00", "Other event"), day(5, ME="", ME_Consumption=20, ME_Fuel_BDN="F-9"))
    entries = report_of(log=log, bunkers=[delivery("2025-05-01 06:00", "FAME", 90, "F-9")]).ledger.entries
    assert entries.tonnes[entries.batch == "F-9"].tolist() == pytest.approx([10, 10])


def test_a_share_is_traced_to_the_row_that_holds_the_figure():
    ledger = report_of(log=call()).ledger
    assert set(entry_sources(ledger).place[ledger.entries.interval >= 3]) == {"log.csv row 8"}


def test_an_impossible_distance_is_found_on_the_row_that_holds_it():
    report = report_of(log=voyage(marker("05 06:00", "Other event"), day(5, nm=2400)))
    assert {str(finding.place) for finding in findings(report, "speed")} == {"log.csv row 7"}


@pytest.mark.parametrize("hours", [12, ""])
def test_a_blank_row_stays_a_gap_if_the_next_row_covers_only_its_own_time(hours):
    report = report_of(log=voyage(marker("05 00:00", "Other event"), day(5, hours, nm=120, ME=12, AE=1.2)))
    assert burnt_t(report, "ME") == pytest.approx([12, 12])
    assert findings(report, "fuel-missing")
    assert findings(report, "distance-missing")


def test_only_the_markers_within_the_stated_hours_are_covered():
    log = voyage(marker("05 12:00", "Noon"), marker("06 00:00", "Other event"), day(6))
    report = report_of(log=log)
    assert last_day(report, "is_distance_estimate") == [True, False, False]


def test_a_cover_that_nothing_shows_is_said_to_be_assumed():
    report = report_of(log=voyage(marker("04 14:00", "Other event"), day(5, ""), hours=""))
    assert burnt_t(report, "ME") == pytest.approx([2, 22])
    assert complaints(report) == ["marker-assumed"]


def test_a_row_added_later_within_a_reported_day_counts_once():
    added = event("2025-05-04 20:00", "Other event", nm=70, ME=7, AE=0.8, **{HOURS: 8})
    report = report_of(log=voyage(added, day(5)))
    assert burnt_t(report, "ME") == pytest.approx([7, 17])
    assert report.mrv["distance_nm"] == pytest.approx(960)
    assert len(findings(report, "rows-overlap")) == 1


def test_hours_that_were_not_corrected_take_nothing_from_figures_that_were():
    added = event("2025-05-04 20:00", "Other event", nm=80, ME=8, AE=0.8, **{HOURS: 8})
    report = report_of(log=voyage(added, day(5, nm=160, ME=16, AE=1.6)))
    assert burnt_t(report, "ME") == pytest.approx([8, 16])
    assert findings(report, "hours")
