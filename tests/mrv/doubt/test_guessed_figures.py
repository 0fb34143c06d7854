"""A warning that a record was left out, or that a figure was shared by a guess, leaves the report in doubt."""

from tests.support.ships import arrival, at, departure, report_of


def topics(report):
    return {question.topic for question in report.questions if "mrv" in question.regimes}


def test_cargo_that_is_not_counted_is_an_open_question():
    log = [departure("2025-03-01 00:00", "DEKEL", "SEGOT"), arrival("2025-03-02 00:00", "SEGOT", nm=230, ME=20)]
    cargo = [at("2025-03-01 00:00", Kind="trailer", Count=50), at("2025-03-01 12:00", Kind="trailer", Count=80)]
    ship = {"type": "ro_ro_ship", "plan": {"cargo": "units", "default_weights_t": {"trailer": 24}}}
    assert "cargo-without-departure" in topics(report_of(ship=ship, log=log, cargo=cargo))


def test_gas_that_is_shared_between_engines_of_different_slip_is_an_open_question():
    engines = [
        {"id": f"ME{number}", "kind": "main_engine", "class": engine_class, "power_kw": 6000}
        for number, engine_class in enumerate(("lng_otto_medium", "lng_diesel_slow"))
    ]
    log = [
        departure("2025-03-01 00:00", "DEKEL", "SEGOT", cargo=900),
        arrival("2025-03-02 00:00", "SEGOT", nm=230, ME_Consumption_LNG=20),
    ]
    assert "shared-slip" in topics(report_of(ship={"sources": engines}, log=log))
