"""The ships of each year, the turn of the year, and a company's part of it."""

import pytest

from tests.support.ships import arrival, departure, event, findings, report_of

HFO, MGO = 3.114, 3.206


def short_voyage(year):
    return [
        departure(f"{year}-03-01 00:00", "NLRTM", "DEHAM", cargo=100),
        arrival(f"{year}-03-02 00:00", "DEHAM", nm=250, ME=20),
    ]


def over_new_year(year):
    """Antwerp to New York at 300 nm and 25 t a day: 4 days in `year` and 8 in the next."""
    return [
        departure(f"{year}-12-28 00:00", "BEANR", "USNYC", cargo=1000),
        arrival(f"{year + 1}-01-09 00:00", "USNYC", nm=3600, ME=300),
    ]


def totals(report):
    mrv = report.mrv
    return mrv["co2_t"]["total"], mrv["distance_nm"], mrv["time_at_sea_h"], mrv["transport_work"]["mass"]


def days_at_sea(days):
    return pytest.approx((days * 25 * HFO, days * 300, days * 24, days * 300 * 1000))


@pytest.mark.parametrize(
    ("year", "kind", "gross_tonnage", "covered"),
    [
        (2017, "bulk_carrier", 44000, False),
        (2018, "bulk_carrier", 5001, True),
        (2018, "bulk_carrier", 5000, False),
        (2023, "bulk_carrier", 5000, False),
        (2023, "offshore_ship", 9000, False),
        (2024, "bulk_carrier", 5000, True),
        (2024, "bulk_carrier", 4999, False),
        (2024, "general_cargo_ship", 4999, False),
        (2024, "offshore_ship", 9000, False),
        (2025, "bulk_carrier", 5000, True),
        (2025, "bulk_carrier", 4999, False),
        (2025, "container_ship", 4999, False),
        (2025, "other", 4999, False),
        (2025, "general_cargo_ship", 400, True),
        (2025, "general_cargo_ship", 399, False),
        (2025, "offshore_ship", 400, True),
        (2025, "offshore_ship", 399, False),
        (2026, "offshore_ship", 9000, True),
    ],
)
def test_size_and_type_decide_whether_a_ship_is_covered(year, kind, gross_tonnage, covered):
    report = report_of(year, ship={"type": kind, "gross_tonnage": gross_tonnage}, log=short_voyage(year))
    assert (report.as_dict()["mrv"] is not None) is covered
    assert ("mrv" in report.not_covered) is not covered


@pytest.mark.parametrize("reason", ["warship", "fishing_ship", "government_ship", "not_commercial"])
def test_an_excluded_ship_is_never_covered(reason):
    assert report_of(ship={"excluded_as": reason}, log=short_voyage(2025)).mrv is None


@pytest.mark.parametrize(("year", "reported"), [(2023, False), (2024, True)])
def test_methane_and_nitrous_oxide_are_reported_from_2024(year, reported):
    mrv = report_of(year, log=short_voyage(year)).mrv
    assert [mrv[gas] is not None for gas in ("ch4_t", "n2o_t", "co2eq_t")] == [reported] * 3


@pytest.mark.parametrize(
    ("began", "year", "days"),
    [
        (2017, 2018, 0),
        (2022, 2022, 12),
        (2022, 2023, 0),
        (2023, 2023, 12),
        (2023, 2024, 8),
        (2024, 2024, 4),
        (2024, 2025, 8),
    ],
)
def test_a_voyage_over_new_year_is_whole_through_2023_and_split_from_2024(began, year, days):
    report = report_of(year, log=over_new_year(began))
    assert totals(report) == days_at_sea(days)
    assert report.mrv["co2_t"]["departing"] == pytest.approx(days * 25 * HFO)


@pytest.mark.parametrize(("year", "days"), [(2024, 4), (2025, 8)])
def test_both_parts_of_a_split_voyage_keep_its_ports_and_times(year, days):
    (voyage,) = report_of(year, log=over_new_year(2024)).mrv["voyages"]
    assert (voyage["from"], voyage["to"], voyage["category"]) == ("BEANR", "USNYC", "departing")
    assert (voyage["departure"], voyage["arrival"]) == ("2024-12-28T00:00Z", "2025-01-09T00:00Z")
    assert voyage["co2_t"] == pytest.approx(days * 25 * HFO)


def test_the_voyage_that_is_in_the_reports_of_2023_and_2024_is_pointed_out():
    assert findings(report_of(2024, log=over_new_year(2023)), "voyage-in-two-reports")


def test_a_reading_at_midnight_goes_before_the_split_by_time():
    log = over_new_year(2024)
    log[1:] = event("2025-01-01 00:00", nm=1000, ME=70), log[1] | {"Distance": 2600, "ME_Consumption_HFO": 230}
    assert [report_of(year, log=log).mrv["fuel_t"] for year in (2024, 2025)] == [{"HFO": 70}, {"HFO": 230}]


def test_anchoring_and_ice_are_split_with_their_interval():
    log = over_new_year(2024)
    log[1] |= {"Time_Elapsed_Anchoring": 12, "Distance_Ice": 90}
    mrv = report_of(2024, log=log).mrv
    assert (mrv["time_at_sea_h"], mrv["distance_in_ice_nm"]) == pytest.approx((4 * 24 - 12 / 3, 90 / 3))


@pytest.mark.parametrize(("year", "voyages"), [(2024, 1), (2025, 0)])
def test_a_voyage_that_ends_at_midnight_is_not_in_the_new_year(year, voyages):
    log = [over_new_year(2024)[0], arrival("2025-01-01 00:00", "ESBIO", nm=800, ME=70)]
    assert len(report_of(year, log=log).mrv["voyages"]) == voyages


@pytest.mark.parametrize(("year", "tonnes"), [(2022, 0), (2023, 70)])
def test_a_voyage_that_begins_at_midnight_is_in_the_new_year(year, tonnes):
    log = [
        departure("2023-01-01 00:00", "BEANR", "ESBIO", cargo=0),
        arrival("2023-01-04 00:00", "ESBIO", nm=800, ME=70),
    ]
    assert report_of(year, log=log).mrv["co2_t"]["total"] == pytest.approx(tonnes * HFO)


@pytest.mark.parametrize("year", [2021, 2023, 2025])
def test_a_stay_is_split_in_every_year(year):
    log = [arrival(f"{year}-12-31 00:00", "NLRTM"), departure(f"{year + 1}-01-03 00:00", "NLRTM", "DEHAM", AE=6)]
    in_port_t = [report_of(reported_year, log=log).mrv["co2_t"]["in_port"] for reported_year in (year, year + 1)]
    assert in_port_t == pytest.approx([2 * MGO, 4 * MGO])


def test_through_2023_a_bunker_stop_in_january_goes_with_the_voyage_of_december():
    log = [
        departure("2022-12-28 00:00", "BEANR", "ESALG", cargo=1000),
        arrival("2023-01-02 00:00", "ESALG", nm=1400, ME=100),
        departure("2023-01-03 00:00", "ESALG", "EGALY", "TakingBunkers", AE=2),
        arrival("2023-01-09 00:00", "EGALY", nm=1800, ME=140),
    ]
    assert [report_of(year, log=log).mrv["fuel_t"] for year in (2022, 2023)] == [{"HFO": 240, "MGO": 2}, {}]


@pytest.mark.parametrize("yard", ["FRLRT", "TRTUZ"])
def test_a_ship_in_dry_dock_at_new_year_is_taken_to_be_bound_for_the_eea(yard):
    log = [
        departure("2024-12-25 00:00", "BEANR", yard, cargo=0),
        arrival("2024-12-28 00:00", yard, nm=600, ME=50),
        event("2025-01-01 00:00", AE=4, Purposes_Of_Call="RepairInDryDock"),
    ]
    report = report_of(2024, log=log)
    assert report.mrv["co2_t"]["between"] == report.mrv["co2_t"]["total"] == pytest.approx(50 * HFO + 4 * MGO)
    assert report.mrv["time_at_sea_h"] == 72
    assert [finding.severity for finding in findings(report, "voyage-unfinished")] == ["warning"]


def test_the_old_year_is_revised_once_the_port_after_the_dry_dock_is_known():
    log = [
        departure("2024-12-25 00:00", "BEANR", "FRLRT", cargo=0),
        arrival("2024-12-28 00:00", "FRLRT", nm=600, ME=50),
        event("2025-01-01 00:00", AE=4),
        departure("2025-05-01 00:00", "FRLRT", "USNYC", "RepairInDryDock", AE=10),
        arrival("2025-05-12 00:00", "USNYC", nm=3000, ME=250),
    ]
    assert report_of(2024, log=log).mrv["co2_t"]["departing"] == pytest.approx(50 * HFO + 4 * MGO)


@pytest.mark.parametrize("year", [2022, 2024, 2026])
@pytest.mark.parametrize("kind", ["bulk_carrier", "ro_pax_ship", "lng_carrier", "general_cargo_ship"])
def test_a_year_with_no_records_is_an_error_and_not_a_silent_zero(year, kind):
    report = report_of(year, ship={"type": kind}, log=short_voyage(2025))
    assert (report.mrv["co2_t"]["total"], report.mrv["voyages"]) == (0, [])
    assert [finding.severity for finding in findings(report, "no-records")] == ["error"]


def test_days_before_and_after_the_records_are_findings():
    assert len(findings(report_of(log=short_voyage(2025)), "no-records")) == 2


def test_findings_stay_in_their_year():
    log = [*short_voyage(2024), departure("2024-03-03 00:00", "BEANR", "NLRTM", AE=1, cargo=0), *short_voyage(2025)[1:]]
    assert [len(findings(report_of(year, log=log), "port-sequence")) for year in (2024, 2025)] == [1, 0]


SOLD_AT_SEA = [
    departure("2024-05-20 00:00", "BEANR", "USNYC", cargo=1000),
    arrival("2024-06-01 00:00", "USNYC", nm=3600, ME=300),
]


def test_the_seller_reports_up_to_the_handover_in_mid_voyage():
    report = report_of(2024, end="2024-05-24", log=SOLD_AT_SEA)
    assert totals(report) == days_at_sea(4)
    assert report.mrv["voyages"][0]["category"] == "departing"
    assert report.as_dict()["period"] == {"start": "2024-01-01T00:00Z", "end": "2024-05-24T00:00Z", "partial": True}
    assert findings(report, "handover")


def test_the_buyer_reports_the_whole_year():
    report = report_of(2024, log=SOLD_AT_SEA)
    assert totals(report) == days_at_sea(12)
    assert not report.is_partial


def test_the_buyers_own_days_are_the_rest_of_the_year():
    assert totals(report_of(2024, start="2024-05-24", log=SOLD_AT_SEA)) == days_at_sea(8)


def test_through_2023_the_buyers_part_runs_to_the_end_of_the_last_voyage():
    assert totals(report_of(2022, end="2022-12-30", log=over_new_year(2022))) == days_at_sea(2)
    assert totals(report_of(2022, start="2022-12-30", log=over_new_year(2022))) == days_at_sea(10)


def test_a_seller_with_no_activity_has_a_zero_report():
    assert totals(report_of(2024, end="2024-05-01", log=SOLD_AT_SEA)) == (0, 0, 0, 0)


@pytest.mark.parametrize("period", [{"start": "2023-12-01"}, {"start": "2024-06-01", "end": "2024-05-01"}])
def test_a_period_lies_within_its_year(period):
    with pytest.raises(ValueError, match="within 2024"):
        report_of(2024, log=SOLD_AT_SEA, **period)
