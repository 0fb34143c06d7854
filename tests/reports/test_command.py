"""`mrv report`, as a user runs it."""

import json
import subprocess
import sys

import pytest
from django.core.management import call_command

from mrv import cli
from mrv.records.folder import read_folder
from mrv.report import make_report, reporting_period
from mrv.sample.single import write_sample
from tests.support.ships import arrival, departure, write_ship

LOG = [departure("2025-03-01 00:00", "NLRTM", "USNYC", cargo=9), arrival("2025-03-03 00:00", "USNYC", nm=600, ME=40)]


@pytest.fixture
def run(tmp_path):
    def run(*options, **folder):
        ship = write_ship(tmp_path / "ship", **{"log": LOG} | folder)
        try:
            return cli.main(["report", str(ship), "--year", "2025", "--out", str(tmp_path / "out"), *options])
        except SystemExit as stop:
            return stop.code

    return run


def written(tmp_path):
    return json.loads((tmp_path / "out/report.json").read_text("utf-8"))


def test_all_three_documents_are_written_and_a_summary_is_shown(run, tmp_path, capsys):
    assert run() == 0
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["report.json", "report.pdf", "report.xlsx"]
    assert "124.56" in capsys.readouterr().out
    voyage = written(tmp_path)["mrv"]["voyages"][0]
    assert (voyage["departure"], voyage["co2_t"]) == ("2025-03-01T00:00Z", pytest.approx(124.56))


def test_refused_input_gives_status_2_and_leaves_an_earlier_report_alone(run, tmp_path, capsys):
    assert run("--format", "json") == 0
    before = written(tmp_path)
    assert run(log=[LOG[0], LOG[1] | {"Distance": "far"}]) == 2
    assert 'log.csv row 3, Distance: "far"' in capsys.readouterr().err
    assert written(tmp_path) == before
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["report.json"]


def test_no_file_is_written_if_one_cannot_be(run, tmp_path, capsys):
    (tmp_path / "out/report.xlsx").mkdir(parents=True)
    assert run("--format", "json,xlsx") == 2
    assert "report.xlsx: Is a directory" in capsys.readouterr().err
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["report.xlsx"]


@pytest.mark.parametrize(
    "options",
    [("--format", "doc"), ("--year", "25"), ("--until", "May"), ("--until", "2026-01-01"), ("--from", "2024-12-31")],
)
def test_a_wrong_option_is_refused(run, tmp_path, options):
    assert run(*options) == 2
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("options", "tonnes"),
    [
        (("--until", "2025-03-01"), 20),
        (("--until", "2025-03-01T06:00Z"), 5),
        (("--from", "2025-03-02T14:00+02:00"), 10),
    ],
)
def test_a_partial_report_ends_with_its_last_day_or_at_its_time(run, tmp_path, options, tonnes):
    assert run("--format", "json", *options) == 0
    assert written(tmp_path)["mrv"]["fuel_t"] == {"HFO": pytest.approx(tonnes)}


def test_a_ship_that_is_not_covered_gets_documents_that_say_why(run, tmp_path):
    assert run(ship={"gross_tonnage": 3000}) == 0
    assert written(tmp_path)["mrv"] is None
    assert "3000 GT" in written(tmp_path)["not_covered"]["mrv"]


def test_a_name_cannot_steer_the_terminal(run, capsys):
    run("--format", "json", ship={"name": "[/red]\x1b[2J :ship:"})
    assert "[/red]\ufffd[2J :ship:" in capsys.readouterr().out


def test_a_missing_pdf_library_is_named_with_its_command(run, tmp_path, monkeypatch, capsys):
    class NoPango:
        def find_spec(self, name, *_):
            if name == "weasyprint":
                raise OSError("cannot load library")

    monkeypatch.delitem(sys.modules, "weasyprint", raising=False)
    monkeypatch.setattr(sys, "meta_path", [NoPango(), *sys.meta_path])
    assert run() == 1
    assert "apt-get install libpango" in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_a_json_report_imports_neither_weasyprint_nor_openpyxl_nor_arrow(tmp_path):
    command = ["report", write_ship(tmp_path, log=LOG), "--year", "2025", "--out", tmp_path, "--format", "json"]
    imports = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "mrv", *command], capture_output=True, check=True
    )
    assert b"pandas" in imports.stderr
    assert b"weasyprint" not in imports.stderr
    assert b" openpyxl" not in imports.stderr
    assert b" pyarrow.lib" not in imports.stderr


def test_the_command_can_limit_numpys_threads_because_it_does_not_import_it_first():
    check = "import sys, mrv.cli; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", check], check=False).returncode == 0


def test_it_is_also_a_django_management_command(tmp_path):
    call_command("report", write_ship(tmp_path, log=LOG), "--year=2025", f"--out={tmp_path / 'out'}", "--format=json")
    assert written(tmp_path)["imo"] == 1234567


def test_the_sample_ship_has_the_same_emissions_by_each_method(tmp_path):
    totals = []
    for method in "ABC":
        write_sample(tmp_path / method, 2025, method)
        report = make_report(read_folder(tmp_path / method), reporting_period(2025))
        assert set(report.account.entries.method) == {method}
        assert report.findings == ()
        totals.append(report.mrv["co2_t"]["total"])
    assert totals == pytest.approx([totals[0]] * 3, rel=2e-4)


def test_documents_in_a_ship_folder_do_not_change_its_next_report(tmp_path):
    folder = str(write_ship(tmp_path / "ship", log=LOG))
    report = ["report", folder, "--year", "2025", "--out", folder, "--format", "json,xlsx"]
    assert cli.main(report) == 0
    first = (tmp_path / "ship/report.json").read_bytes()
    assert cli.main(["plan", folder, "--out", folder, "--format", "xlsx"]) == 0
    period = ["--from", "2025-01-01", "--until", "2025-06-30"]
    assert cli.main(["statement", folder, "--price", "70", *period, "--out", folder, "--format", "xlsx"]) == 0
    assert cli.main(report) == 0
    assert (tmp_path / "ship/report.json").read_bytes() == first
