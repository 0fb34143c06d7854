"""`mrv plan`, and the workbook and the PDF that it writes."""

import re

import pytest
from openpyxl import load_workbook
from pypdf import PdfReader

from mrv.sample.single import write_sample
from tests.support.documents import AWKWARD
from tests.support.importing import mrv
from tests.support.plans import COMPLETE, with_text
from tests.support.ships import plan_files, write_ship
from tests.support.stored import VOYAGES


@pytest.fixture
def run(tmp_path, capsys):
    def run(*options, ship=COMPLETE, files=None):
        folder = write_ship(tmp_path / "ship", ship, files, **VOYAGES)
        return mrv("plan", folder, "--out", tmp_path / "out", *options), "".join(capsys.readouterr())

    return run


def cells_of(path):
    return {cell.value: cell for sheet in load_workbook(path) for row in sheet.iter_rows() for cell in row}


def test_both_documents_have_the_tables_the_gaps_and_users_text_whole_and_as_text(run, tmp_path):
    long = "The log is read. " * 500 + "That is all."
    status, output = run(ship=COMPLETE | {"name": AWKWARD} | with_text("distance", description=long, confirmed=False))
    gap = "Distance travelled: the text is a draft. Adapt and confirm it."
    assert status == 0
    assert f"it has 1 missing item.\n  Table C.4: {gap} [procedures.distance]" in output

    book, cells = load_workbook(tmp_path / "out/plan.xlsx"), cells_of(tmp_path / "out/plan.xlsx")
    assert [name[0] for name in book.sheetnames[:-1]] == list("ABCDEF")
    assert {"C.2.7 Uncertainty", "Draft, not yet confirmed", gap, long} <= cells.keys()
    assert all(cells[text].data_type == "s" and cells[text].quotePrefix for text in (AWKWARD, "+356 0"))
    lines = next(cell for text, cell in cells.items() if str(text).startswith("EEA: "))
    assert lines.parent.row_dimensions[lines.row].height == 15 * len(lines.value.splitlines())

    text = " ".join(word for page in PdfReader(tmp_path / "out/plan.pdf").pages for word in page.extract_text().split())
    assert all(part in text for part in (AWKWARD, "C.2.7 Uncertainty", "Draft, not yet confirmed", gap, "That is all."))


def test_the_command_writes_the_version_asked_for_and_else_says_what_the_draft_changes(run, tmp_path):
    in_air = COMPLETE | {"plan": {"method": "A", "mass_basis": "air"}}
    files = plan_files(("2025-01-01", COMPLETE))
    assert "Monitoring plan, version 1. Approved" in run("--format", "xlsx", files=files)[1]
    output = run("--format", "xlsx", ship=in_air, files=files)[1]
    assert "working draft" in output
    assert re.search(r"Article 7\(2\)\(c\).* table C\.2\.6", output)
    assert "In air" in cells_of(tmp_path / "out/plan.xlsx")
    run("--format", "xlsx", "--version", "1", ship=in_air, files=files)
    assert {"In vacuum", "Approved"} <= cells_of(tmp_path / "out/plan.xlsx").keys()
    assert not (tmp_path / "out/plan.pdf").exists()


@pytest.mark.parametrize(
    ("options", "ship", "cause"),
    [
        (("--version", "3"), COMPLETE, "there is no version 3. The folder has none."),
        ((), {"procedures": {"distance": {"confirmed": "perhaps"}}}, "procedures.distance.confirmed"),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(run, tmp_path, options, ship, cause):
    status, output = run(*options, ship=ship)
    assert (status, cause in output, "Nothing was written." in output) == (2, True, True), output
    assert not (tmp_path / "out").exists()


def test_the_sample_ships_plan_is_complete(tmp_path, capsys):
    write_sample(tmp_path, method="C")
    assert mrv("plan", tmp_path, "--out", tmp_path / "out", "--format", "xlsx") == 0
    assert "The plan has no gap." in capsys.readouterr().out
