"""Which ports are inside, and when."""

import numpy as np
import pytest

from mrv.law import current_law
from mrv.law.territory import each_in_eea, in_eea
from tests.support.ships import arrival, departure, event, findings, report_of

HFO, MGO = 3.114, 3.206
EU = "AT BE BG CY CZ DE DK EE ES FI FR GR HR HU IE IT LT LU LV MT NL PL PT RO SE SI SK"
CONTAINER_SHIP = {"type": "container_ship"}


def calling_at(*ports, year=2025):
    """A day and 2 t of MGO in each port, and a day and 10 t of HFO between them."""
    log = []
    for number, (port, following) in enumerate(zip(ports, [*ports[1:], ""], strict=True)):
        log += [
            arrival(f"{year}-03-{2 * number + 1:02} 00:00", port, nm=300, ME=10),
            departure(f"{year}-03-{2 * number + 2:02} 00:00", port, following, AE=2, cargo=1000 * (number + 1)),
        ]
    return log


def categories(report):
    return [voyage["category"] for voyage in report.mrv["voyages"]]


def is_inside(port, year=2025):
    co2_t = report_of(year, log=calling_at("USNYC", port, year=year)).mrv["co2_t"]
    assert (co2_t["arriving"], co2_t["in_port"]) in [(0, 0), pytest.approx((10 * HFO, 2 * MGO))]
    return co2_t["total"] > 0


@pytest.mark.parametrize("countries", [EU.split()[:14], EU.split()[13:]])
def test_every_member_state_is_inside(countries):
    assert categories(report_of(log=calling_at(*countries))) == ["between"] * 13


@pytest.mark.parametrize("port", ["NOOSL", "ISREY", "AXMHQ", "FIMHQ", "ESCEU", "ESMLN", "CYLMS", "SJJAM"])
def test_the_rest_of_the_eea_is_inside(port):
    assert is_inside(port)


@pytest.mark.parametrize(
    "ports",
    [
        "GLGOH PFPPT TF NCNOU BL PM WF AWORJ BQ CWWIL SX",
        "FOTHO SJLYR SJBAR SJNYA SJSVE",
        "CYFMG CYKYR CYKAR CYAKT CYDHK",
        "GBSOU GBBEL GIGIB IMDGS JESTH GGSPT MCMON CHBSL TRIST",
    ],
)
def test_overseas_territories_and_neighbours_are_outside(ports):
    mrv = report_of(log=calling_at(*ports.split())).mrv
    assert (mrv["voyages"], mrv["co2_t"]["total"], mrv["fuel_t"]) == ([], 0, {})


@pytest.mark.parametrize(
    ("port", "year", "inside"),
    [
        ("GBSOU", 2018, True),
        ("GBSOU", 2020, True),
        ("GBSOU", 2021, False),
        ("GIGIB", 2020, True),
        ("GIGIB", 2021, False),
        ("JESTH", 2020, False),
        ("IMDGS", 2020, False),
    ],
)
def test_the_united_kingdom_is_inside_through_2020(port, year, inside):
    assert is_inside(port, year) is inside


@pytest.mark.parametrize(("origin", "destination", "category"), [("GB", "NL", "between"), ("NL", "GB", "departing")])
def test_each_end_of_a_voyage_is_judged_on_its_own_day(origin, destination, category):
    log = [
        departure("2020-12-31 12:00", origin, destination, cargo=0),
        arrival("2021-01-01 12:00", destination, nm=250, ME=20),
    ]
    assert categories(report_of(2020, log=log)) == [category]


def test_a_british_stay_leaves_the_scope_at_the_end_of_2020():
    log = [arrival("2020-12-31 00:00", "GBSOU"), departure("2021-01-03 00:00", "GBSOU", "USNYC", AE=6, cargo=0)]
    in_port_t = [report_of(year, log=log).mrv["co2_t"]["in_port"] for year in (2020, 2021)]
    assert in_port_t == pytest.approx([2 * MGO, 0])


@pytest.mark.parametrize(
    ("origin", "port", "region"),
    [
        ("ESVLC", "ESLPA", "Canary Islands"),
        ("PTLIS", "ESSCT", "Canary Islands"),
        ("PTLIS", "PTPDL", "Azores"),
        ("PTLIS", "PTCNL", "Madeira"),
        ("FRLEH", "GFDDC", "French Guiana"),
        ("FRLEH", "GPPTP", "Guadeloupe"),
        ("FRLEH", "MQFDF", "Martinique"),
        ("FRLEH", "YTLON", "Mayotte"),
        ("FRLEH", "RELPT", "Réunion"),
        ("FRLEH", "MFMAR", "Saint-Martin"),
        ("SESTO", "AXMHQ", ""),
        ("ESALG", "ESCEU", ""),
        ("ESAGP", "ESMLN", ""),
    ],
)
def test_an_outermost_region_is_known_and_counts_in_full(origin, port, region):
    report = report_of(log=calling_at(origin, port))
    assert list(report.account.stays.region) == ["", region]
    assert categories(report) == ["between"]
    assert report.mrv["co2_t"]["total"] == pytest.approx(10 * HFO + 4 * MGO)


def test_lisbon_funchal_porto_is_two_voyages_and_three_stays():
    report = report_of(log=calling_at("PTLIS", "PTFNC", "PTOPO"))
    assert list(report.account.stays.region) == ["", "Madeira", ""]
    assert categories(report) == ["between", "between"]
    assert report.mrv["fuel_t"] == pytest.approx({"HFO": 20, "MGO": 6})


def test_a_code_that_is_not_listed_goes_by_its_country_with_a_finding():
    report = report_of(log=calling_at("USNYC", "NLQQ9"))
    assert categories(report) == ["arriving"]
    assert findings(report, "unknown-port")


@pytest.mark.parametrize("port", ["MAPTM", "EGPSE"])
def test_a_container_ship_sails_through_a_listed_transhipment_port(port):
    mrv = report_of(2024, ship=CONTAINER_SHIP, log=calling_at("SGSIN", port, "NLRTM", year=2024)).mrv
    assert [(voyage["from"], voyage["to"]) for voyage in mrv["voyages"]] == [("SGSIN", "NLRTM")]
    assert mrv["co2_t"]["arriving"] == pytest.approx(20 * HFO + 2 * MGO)
    assert (mrv["time_at_sea_h"], mrv["transport_work"]) == (48, {"mass": 1000 * 300 + 2000 * 300})


def test_a_transhipment_port_between_two_eea_ports_leaves_one_voyage_within_the_eea():
    assert categories(report_of(ship=CONTAINER_SHIP, log=calling_at("ESALG", "MAPTM", "NLRTM"))) == ["between"]


@pytest.mark.parametrize(
    ("kind", "port", "year"),
    [
        ("container_ship", "MAPTM", 2023),
        ("container_ship", "MATNG", 2025),
        ("container_ship", "EGPSD", 2025),
        ("container_ship", "EGPSW", 2025),
        ("container_ro_ro_ship", "MAPTM", 2025),
        ("bulk_carrier", "EGPSE", 2025),
    ],
)
def test_other_years_ports_and_ships_call_as_usual(kind, port, year):
    mrv = report_of(year, ship={"type": kind}, log=calling_at("SGSIN", port, "NLRTM", year=year)).mrv
    assert [voyage["from"] for voyage in mrv["voyages"]] == [port]
    assert mrv["co2_t"]["arriving"] == pytest.approx(10 * HFO)


def test_port_said_is_queried_since_it_may_mean_east_port_said():
    assert findings(report_of(ship=CONTAINER_SHIP, log=calling_at("SGSIN", "EGPSD", "NLRTM")), "transhipment-port")


def test_the_day_of_arrival_decides_whether_a_transhipment_port_is_a_call():
    log = [
        departure("2023-12-15 00:00", "SGSIN", "MAPTM", cargo=1000),
        arrival("2023-12-31 12:00", "MAPTM", nm=5000, ME=400),
        departure("2024-01-01 12:00", "MAPTM", "NLRTM", AE=2, cargo=1000),
        arrival("2024-01-06 00:00", "NLRTM", nm=1400, ME=100),
    ]
    assert report_of(2024, ship=CONTAINER_SHIP, log=log).mrv["fuel_t"] == {"HFO": 100}


def test_a_voyage_that_is_still_in_a_transhipment_port_is_taken_to_go_to_the_eea():
    log = [*calling_at("SGSIN", "MAPTM")[:3], event("2025-03-04 00:00", AE=2)]
    report = report_of(ship=CONTAINER_SHIP, log=log)
    assert categories(report) == ["arriving"]
    assert findings(report, "voyage-unfinished")


def test_a_british_port_is_inside_until_the_last_second_of_2020():
    times = np.array(["2020-12-31T23:59:59", "2021-01-01T00:00:00", "2020-02-01"], "datetime64[s]")
    assert each_in_eea(["GBFXT"] * 3, times, current_law()) == [True, False, True]


def test_ports_judged_together_are_judged_as_each_on_its_own_day():
    days, law = np.arange("2016-12-01", "2028-01-01", dtype="datetime64[D]"), current_law()
    for port in ("GBFXT", "GIGIB", "NOOSL", "SJLYR", "YTLON", "USNYC", ""):
        assert each_in_eea([port] * len(days), days, law) == [in_eea(port, day, law) for day in days.tolist()]
