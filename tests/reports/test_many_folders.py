"""`mrv report` on a fleet's folders."""

import os
import signal
import subprocess
import sys

import pytest

from mrv.processes import each_in_a_process
from tests.support.ships import write_ship
from tests.support.stored import VOYAGES


def report(out, *folders):
    command = [sys.executable, "-m", "mrv", "report", *folders, "--year", "2025", "--out", out, "--format", "json"]
    return subprocess.run(command, capture_output=True, text=True)


def test_each_ship_gets_what_it_would_alone_and_a_refused_one_stops_no_other(tmp_path):
    folders = [write_ship(tmp_path / name, ship={"name": name}, **VOYAGES) for name in ("one", "two", "three")]
    (folders[1] / "log.csv").write_text((folders[1] / "log.csv").read_text().replace(",288,", ",far,"))
    done = report(out := tmp_path / "out", *folders)
    assert (done.returncode, sorted(path.name for path in out.iterdir())) == (2, ["one", "three"])
    assert f'{folders[1]}: log.csv row 8, Distance: "far"' in done.stderr
    assert "2 of 3 ships" in done.stdout
    report(tmp_path / "alone", folders[2])
    assert (out / "three/report.json").read_bytes() == (tmp_path / "alone/report.json").read_bytes()


def test_folders_of_one_name_are_refused(tmp_path):
    done = report(tmp_path / "out", tmp_path / "a/ship", tmp_path / "b/Ship")
    assert (done.returncode, "2 folders are named ship" in done.stderr) == (2, True)


def square_or_die(number):
    if number == 3:
        os.kill(os.getpid(), signal.SIGKILL)
    return number**2


def test_a_killed_process_costs_only_its_own_item():
    results = list(each_in_a_process(square_or_die, range(20), 2))
    assert results == [(number, None if number == 3 else number**2) for number in range(20)]


@pytest.mark.parametrize("method", ["spawn", "forkserver"])
def test_processes_that_inherit_nothing_write_their_reports(tmp_path, method):
    start = f"import multiprocessing, mrv.cli; multiprocessing.set_start_method({method!r}); exit(mrv.cli.main())"
    folders = [write_ship(tmp_path / name, **VOYAGES) for name in ("one", "two")]
    command = [sys.executable, "-c", start, "report", *folders, "--year", "2025", "--out", tmp_path / "out"]
    environment = {name: value for name, value in os.environ.items() if name != "DJANGO_SETTINGS_MODULE"}
    done = subprocess.run([*command, "--format", "json,pdf"], env=environment, capture_output=True, text=True)
    assert (done.returncode, len(list(tmp_path.glob("out/*/report.*")))) == (0, 4), done.stderr
