"""Each time is computed under the version of the plan that was then in force."""

import shutil
from datetime import datetime, timedelta

import pytest
from pytest import approx

from mrv.ledger.fuel_tables import CITED_TABLES
from mrv.records.folder import read_folder
from mrv.records.settings.versions import VersionEntry, in_force
from mrv.report import make_report, reporting_period
from reports.documents.emissions.output import render
from tests.support.faults import assert_fault
from tests.support.ships import (
    SHARED,
    SOURCES,
    arrival,
    at,
    departure,
    event,
    faults_in,
    findings,
    needs_shared,
    plan_files,
    report_of,
)

BY_STOCK = {"plan": {"method": "A"}}
BY_METER = {"plan": {"method": "C"}, "meters": [{"id": "M", "source": "ME", "unit": "t"}]}
# The log says 20 t a day, the stock 21 t and the meter 22 t.
LOG = [
    departure("2025-06-29 00:00", "NLRTM", "ESALG", cargo=1000, HFO_ROB=1000),
    *(event(f"2025-{day} 00:00", nm=240, ME=20, HFO_ROB=t) for day, t in (("06-30", 979), ("07-01", 958))),
    *(event(f"2025-{day} 00:00", nm=240, ME=20, HFO_ROB=t) for day, t in (("07-02", 937), ("07-03", 916))),
    arrival("2025-07-04 00:00", "ESALG", nm=240, ME=20, HFO_ROB=895),
]
READINGS = [at(f"{row['Date_UTC']} 00:00", Meter="M", Fuel_Type="HFO", Reading=22 * n) for n, row in enumerate(LOG)]


def changed(*versions, ship=BY_METER, meters=READINGS, **tables):
    return report_of(ship=ship, files=plan_files(*versions), meters=meters, **{"log": LOG} | tables)


def fuel_by_method_t(report):
    return report.account.entries.as_frame().groupby("method").tonnes.sum().to_dict()


def test_a_method_changes_in_mid_year():
    report = changed(("2025-01-01", BY_STOCK), ("2025-07-01", BY_METER), meters=READINGS[2:])
    assert fuel_by_method_t(report) == approx({"A": 2 * 21, "C": 3 * 22})
    assert report.mrv["co2_t"]["total"] == approx(108 * 3.114)
    assert [(row["method"], row["fuel_by_method_t"]) for row in report.mrv["methods"] if row["source"] == "ME"] == [
        ("A", approx({"A": 42})),
        ("C", approx({"C": 66})),
    ]
    assert [(row["version"], row["from"], row["until"]) for row in report.mrv["plan_versions"]] == [
        (1, "2025-01-01T00:00Z", "2025-07-01T00:00Z"),
        (2, "2025-07-01T00:00Z", "2026-01-01T00:00Z"),
    ]
    assert render(report, "xlsx", print).startswith(b"PK")


def test_a_change_within_an_interval_cuts_it_by_time():
    report = changed(("2025-01-01", BY_METER), ("2025-07-01T08:00:00+02:00", BY_STOCK))
    assert fuel_by_method_t(report) == approx({"C": 2.25 * 22, "A": 2.75 * 21})


def test_each_ledger_row_cites_the_readings_of_its_own_method():
    ledger = changed(("2025-01-01", BY_STOCK), ("2025-07-01", BY_METER)).ledger
    parts, evidence = ledger.parts, ledger.evidence
    cited = set()
    for method, measurement in zip(parts.method, parts.measurement, strict=True):
        cited |= {(method, CITED_TABLES[code]) for code in evidence.table_code[evidence.measurement == measurement]}
    assert cited == {("A", "log"), ("C", "meters")}
    assert (ledger.measurements.method[parts.measurement] == parts.method).all()


def test_ship_toml_is_only_a_draft_once_there_is_a_version():
    report = changed(("2025-01-01", BY_STOCK))
    assert fuel_by_method_t(report) == approx({"A": 105})
    assert [(finding.subject, finding.place.file) for finding in findings(report, "plan-version")] == [
        ("M", "meters.csv")
    ]


@pytest.mark.parametrize("status", ["working_draft", "withdrawn"])
def test_a_draft_or_withdrawn_version_is_never_in_force(status):
    assert fuel_by_method_t(changed(("2025-01-01", BY_STOCK), ("2025-07-01", BY_METER, status))) == approx({"A": 105})


def test_next_years_version_leaves_this_year_alone():
    assert fuel_by_method_t(changed(("2025-01-01", BY_STOCK), ("2026-01-01", BY_METER))) == approx({"A": 105})


def test_a_later_version_with_an_earlier_start_corrects_the_one_before():
    starts = ("2025-01-01", "2025-07-01", "2025-06-01", "2025-10-01")
    entries = [VersionEntry(number=n, start=start) for n, start in enumerate(starts, start=1)]
    assert [(entry.number, period.end) for entry, period in in_force(entries)] == [
        (1, datetime(2025, 6, 1)),
        (3, datetime(2025, 10, 1)),
        (4, datetime.max),
    ]


def test_the_time_before_the_first_version_is_computed_under_it_with_a_note():
    report = changed(("2025-07-02", BY_METER))
    assert fuel_by_method_t(report) == approx({"C": 110})
    assert "2 Jul 2025" in findings(report, "plan-version")[0].message


def test_a_certified_slip_counts_from_its_version_on_and_the_balance_counts_once():
    gas = {"sources": [SOURCES[0] | {"class": "lng_otto_slow"}]}
    certified = gas | {"plan": {"factors": [{"fuel": "LNG", "certificate": "T-1", "slip_pct": 1.0}]}}
    log = [
        departure("2025-06-30 00:00", "NLRTM", "ESALG", cargo=1000, LNG_ROB=500),
        arrival("2025-07-03 00:00", "ESALG", nm=720, ME_Consumption_LNG=60, LNG_ROB=440),
    ]
    report = report_of(ship=certified, log=log, files=plan_files(("2025-01-01", gas), ("2025-07-01", certified)))
    assert report.mrv["ch4_t"]["total"] == approx(20 * 0.017 + 40 * 0.01)
    assert list(report.ledger.measurements.tonnes) == [60]


def test_each_version_has_its_own_tank_table():
    ship = {"plan": {"method": "B"}, "tanks": [{"id": "T", "table": "t.csv"}]}
    files = plan_files(("2025-01-01", ship), ("2025-07-01", ship)) | {
        "plans/1/t.csv": "Sounding_cm,Volume_m3\n0,0\n1000,1000\n",
        "t.csv": "Sounding_cm,Volume_m3\n0,0\n1000,1100\n",
    }
    state = {"Tank": "T", "Fuel_Type": "HFO", "Temperature_C": 15, "Density_At_15dg": 1.0}
    soundings = [at(f"{row['Date_UTC']} 00:00", Sounding_cm=900 - 20 * n, **state) for n, row in enumerate(LOG)]
    report = report_of(ship=ship, log=LOG, soundings=soundings, files=files)
    assert report.mrv["fuel_t"] == approx({"HFO": 2 * 20 + 3 * 22})
    assert render(report, "xlsx", print).startswith(b"PK")


def test_cargo_is_weighed_by_the_version_of_its_time():
    ships = [{"type": "container_ship", "plan": {"cargo": "teu", "default_weights_t": {"teu": t}}} for t in (12, 10)]
    log = [LOG[0] | {"Cargo_Total_TEU": 100, "Cargo_Total_Full_TEU": 100}, *LOG[1:]]
    report = report_of(ship=ships[1], log=log, files=plan_files(("2025-01-01", ships[0]), ("2025-07-01", ships[1])))
    assert report.mrv["transport_work"] == approx({"mass": 480 * 1200 + 720 * 1000})


def test_a_change_of_the_cargo_measure_gives_one_unit_and_a_warning():
    ships = [{"type": "other", "plan": {"cargo": cargo}} for cargo in ("deadweight", "mass")]
    report = report_of(ship=ships[1], log=LOG, files=plan_files(("2025-01-01", ships[0]), ("2025-07-01", ships[1])))
    assert report.mrv["transport_work"] == approx({"mass": 1200 * 1000})
    assert findings(report, "cargo-method")[0].subject == "deadweight"


@pytest.mark.parametrize(
    ("files", "file", "setting", "telling_part"),
    [
        ({"plans/1/ship.toml": None}, "plans/1/ship.toml", "", "plans/versions.toml"),
        ({"plans/1/ship.toml": "imo = "}, "plans/1/ship.toml", "", "TOML"),
        (plan_files(("2025-01-01", {"imo": 7654329})), "plans/1/ship.toml", "imo", "7654329"),
        ({"plans/versions.toml": "[[versions]]\nnumber = 1"}, "plans/versions.toml", "versions[1].from", "missing"),
        (
            {"plans/versions.toml": "[[versions]]\nnumber = 1\nfrom = 2025-01-01\nstatos = 'approved'"},
            "plans/versions.toml",
            "versions[1].statos",
            "status?",
        ),
        (
            {"plans/versions.toml": "[[versions]]\nnumber = 1\nfrom = 2025-01-01\n" * 2},
            "plans/versions.toml",
            "",
            "2 times",
        ),
    ],
)
def test_a_fault_in_a_version_names_its_file(files, file, setting, telling_part):
    files = plan_files(("2025-01-01", BY_STOCK), ("2025-07-01", BY_STOCK)) | files
    fault = faults_in(log=LOG, files={name: text for name, text in files.items() if text})[0]
    assert_fault(fault, (file, None, setting), telling_part)


def test_a_record_that_its_version_cannot_read_is_refused_and_one_of_another_time_is_not():
    old, new = (
        {"type": "ro_ro_ship", "plan": {"cargo": "units", "default_weights_t": weights_t}}
        for weights_t in ({"trailer": 20}, {"trailer": 20, "car": 1.5})
    )
    folder = {"ship": new, "log": LOG, "cargo": [at("2025-06-29 00:00", Kind="car", Count=100)]}
    [fault] = faults_in(files=plan_files(("2025-01-01", old), ("2025-07-01", new)), **folder)
    assert_fault(fault, ("cargo.csv", 2, "Kind"), "version 1")
    report = report_of(files=plan_files(("2025-01-01", old), ("2025-06-01", new)), **folder)
    assert report.mrv["transport_work"] == approx({"mass": 150 * 1200})


@needs_shared
@pytest.mark.parametrize("case", sorted(path.parent.name for path in SHARED.glob("cases/*/ship.toml")))
def test_a_change_that_bears_on_no_tonne_changes_no_figure(case, tmp_path):
    folder = shutil.copytree(SHARED / "cases" / case, tmp_path / case, copy_function=shutil.copyfile)
    records = read_folder(folder)
    year = (records.log.time.max() - timedelta(days=90)).year
    text = (folder / "ship.toml").read_text().replace("[plan]", "[plan]\nuncertainty_pct = { D = 3 }")
    folder.chmod(0o755)
    (folder / "plans/1").mkdir(parents=True)
    (folder / "plans/1/ship.toml").write_text(text)
    entries = [f"[[versions]]\nnumber = {n}\nfrom = {year}-{day}\n" for n, day in ((1, "01-01"), (2, "07-09"))]
    (folder / "plans/versions.toml").write_text("".join(entries))
    one, two = (make_report(ship_records, reporting_period(year)) for ship_records in (records, read_folder(folder)))
    assert len(two.ledger.plans) == 2
    for name in ("fuel_t", "co2_t", "distance_nm", "transport_work"):
        assert two.mrv[name] == approx(one.mrv[name], rel=1e-9)
    assert [(f.check, f.time) for f in two.findings] == [(f.check, f.time) for f in one.findings]
