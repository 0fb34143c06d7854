"""The API: the fleet's overview, a year's report, and the way down from a figure."""

import pytest
from pytest import approx

from mrv.sample.single import IMO as SAMPLE_IMO
from mrv.sample.single import write_sample
from tests.support import api
from tests.support.api import RECORDS, SHIP, YEAR, Api, noon
from tests.support.ships import PARTICULARS, arrival, departure, report_of
from tests.support.stored import VOYAGES, import_folder, person, stored_ship

ship, office, verifier = api.ship, api.office, api.verifier


def test_the_report_is_exactly_the_folders(verifier):
    assert verifier.client.get(f"/api/v1/{YEAR}report/").content.decode() == report_of(**VOYAGES).as_json()
    assert [year["year"] for year in verifier.results(f"{SHIP}years/")] == [2025]


@pytest.mark.parametrize(("suffix", "opening"), [("xlsx", b"PK"), ("pdf", b"%PDF")])
def test_the_report_is_downloaded(verifier, suffix, opening):
    response = verifier.get(f"{YEAR}report.{suffix}")
    assert response.content.startswith(opening)
    assert f"report-1234567-2025.{suffix}" in response["Content-Disposition"]


@pytest.mark.parametrize("part", ["report/", "report.pdf", "findings/", "stock/", "legs/", "figure/", "entries/1/"])
def test_without_a_report_the_cause_is_given(office, part):
    office.post("ships/", PARTICULARS | {"imo": 7654321})
    refusal = office.get(f"ships/7654321/years/2025/{part}", status=409)
    assert (refusal["code"], "no event report yet" in refusal["detail"]) == ("no_report", True)


def test_a_ship_that_is_not_covered_has_no_figures_to_open(db):
    stored_ship(ship={"gross_tonnage": 300})
    office = Api(person("office"))
    assert office.get(f"{YEAR}report/")["not_covered"]["mrv"] in office.get(f"{YEAR}legs/", status=409)["detail"]


def test_a_finding_names_its_record(office):
    record = office.post(RECORDS, noon("2025-01-07 12:00", Remarks="The link was down"))
    [finding] = office.results(f"{YEAR}findings/?check=record-gap")
    assert (finding["record"]["id"], finding["time"]) == (record["id"], record["time"])
    assert office.results(f"{YEAR}findings/?check=record-gap&severity=note") == []


def test_the_stock_is_that_of_the_periods_events(verifier):
    stock = verifier.results(f"{YEAR}stock/")
    assert [(row["event"], row["stock_t"]["HFO"]) for row in stock] == [
        ("Arrival", 980),
        ("Departure", 1480),
        ("Noon", 1456),
        ("Noon", 1431),
    ]


def test_a_total_opens_down_to_a_record(verifier):
    figure = verifier.get(f"{YEAR}figure/?quantity=co2_t")
    assert figure["total"] == approx(verifier.get(f"{YEAR}report/")["mrv"]["co2_t"]["total"])
    assert figure["total"] == approx(sum(leg["amount"] for leg in figure["legs"]))
    assert len(verifier.results(f"{YEAR}legs/")) == len(figure["legs"])
    first = figure["legs"][0]
    leg = verifier.get(f"{YEAR}legs/{first['kind']}/{first['number']}/")
    assert sum(row["amount"] for row in leg["entries"]) == approx(first["amount"])
    entry = verifier.get(f"{YEAR}entries/{leg['entries'][0]['entry']}/")
    assert entry["gases"][0]["tonnes"] == approx(leg["entries"][0]["amount"])
    for link in (entry["record"], *entry["measurements"][0]["records"]):
        assert verifier.get(f"{RECORDS}{link['id']}/")["place"] == link["place"]


def test_a_bunker_stop_is_listed_with_its_voyage(office):
    stop = [
        arrival("2025-01-05 12:00", "ESALG", nm=280, ME=23, AE=2),
        departure("2025-01-05 20:00", "ESALG", "ITGOA", "TakingBunkers", cargo=70000, AE=1),
    ]
    office.post(RECORDS, [{"table": "log", "cells": cells | {"Remarks": "-"}} for cells in stop])
    [listed] = office.results(f"{YEAR}stops/")
    assert (listed["voyage"], listed["port"], listed["end"]) == (3, "ESALG", "2025-01-05T20:00:00Z")


def test_a_distance_opens_into_the_logs_rows(verifier):
    leg = verifier.get(f"{YEAR}legs/voyage/3/?quantity=distance_nm")
    assert ([row["amount"] for row in leg["intervals"]], leg["entries"]) == ([288, 290], [])
    assert verifier.get(f"{YEAR}figure/?per=distance_nm")["divisor"] == approx(120 + 288 + 290)


@pytest.mark.parametrize(
    "path", ["figure/?quantity=gold", "legs/voyage/1/", "legs/cruise/3/", "entries/1/", "entries/0/"]
)
def test_what_the_year_does_not_have_is_not_found(verifier, path):
    verifier.get(YEAR + path, status=404)


def test_a_sounding_shows_its_steps(db, tmp_path):
    write_sample(tmp_path, method="B")
    import_folder(tmp_path)
    office, year = Api(person("office")), f"ships/{SAMPLE_IMO}/years/2025/"
    entry = office.get(f"{year}legs/voyage/2/?method=B")["entries"][0]["entry"]
    step = office.get(f"{year}entries/{entry}/")["measurements"][0]["soundings"][0]
    assert step["tonnes"] == approx(
        (step["observed_m3"] - step["water_m3"]) * step["volume_correction"] * step["density_15_kg_m3"] / 1000,
        rel=0.002,
    )


def test_the_overview_never_shows_a_stale_figure(office, settings):
    [row] = office.results("fleet/2025/")
    assert (row["co2_t"], row["is_silent"]) == (approx(report_of(**VOYAGES).mrv["co2_t"]["total"]), True)
    assert office.get("fleet/2025/")["job"] is None
    office.post(RECORDS, noon())
    settings.JOBS_IN_BACKGROUND = True
    page = office.get("fleet/2025/")
    assert (page["results"][0]["is_current"], page["results"][0]["co2_t"]) == (False, None)
    assert office.get(f"jobs/{page['job']['id']}/")["state"] == "waiting"


def test_ships_without_figures_are_sorted_last(office):
    office.post("ships/", PARTICULARS | {"imo": 7654321, "name": "Aurora"})
    for ordering in ("co2_t", "-co2_t"):
        assert [row["obstacle"] for row in office.results(f"fleet/2025/?ordering={ordering}")] == ["", "No records yet"]


def test_a_verifiers_overview_has_only_their_years(verifier):
    assert verifier.results("fleet/") == [{"year": 2025}]
    assert (verifier.results("fleet/2024/"), verifier.results("fleet/2025/")[0]["last_report"]) == ([], None)
    verifier.get("fleet/0/", status=404)


def test_an_overdue_calibration_is_among_the_deadlines(office):
    office.post(f"{SHIP}meters/", {"id": "FM1", "source": "ME", "unit": "l", "calibration_due": "2025-02-01"})
    assert office.results("fleet/2025/")[0]["calibration_due"] == "2025-02-01"
    assert office.results("fleet/2025/deadlines/")[0] == {
        "day": "2025-02-01",
        "what": "Calibration of a meter on Test Ship",
    }


@pytest.mark.parametrize("words", ["rotterdam", "NL RTM"])
def test_a_port_is_found_by_name_or_code(office, words):
    assert office.results(f"ports/?search={words}")[0] == {"code": "NLRTM", "name": "Rotterdam"}
