"""Past a limit the refusal is quick and clear, and no file gives a traceback."""

import random
import subprocess
import sys
from contextlib import suppress

import pytest

from mrv.errors import InputError
from mrv.records.folder import read_files
from mrv.records.formats.limits import LIMITS
from tests.support import mapped_sheets
from tests.support.saving import BUNKERS, HEADER, LOG, UNTIDY, parts_of, typed, with_rows, workbook
from tests.support.ships import faults_of, ship_toml
from voyages.exports.services import zipped

# The cap is on what reading adds to the program, and on the processor's time, which other work does not use up.
UNDER_A_CAP = """
import resource, sys
from pathlib import Path
import openpyxl
from mrv.errors import InputError
from mrv.records.folder import read_folder

size = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (size + 400 * 2**20,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
for folder in sys.argv[1:]:
    try:
        read_folder(Path(folder))
    except InputError as error:
        print(error.faults[0])
"""
ODS = """<d xmlns:t="urn:oasis:names:tc:opendocument:xmlns:table:1.0"
xmlns:o="urn:oasis:names:tc:opendocument:xmlns:office:1.0"><t:table><t:table-row t:number-rows-repeated="1000000">
<t:table-cell t:number-columns-repeated="1000" o:value-type="float" o:value="1"/></t:table-row></t:table></d>"""


def declaring(content, size):
    """The ZIP file, with its one member's size in the directory replaced."""
    at = content.rindex(b"PK\x01\x02") + 24
    return content[:at] + size.to_bytes(4, "little") + content[at + 4 :]


@pytest.mark.skipif(sys.platform != "linux", reason="the cap is set as Linux does it")
def test_past_each_limit_a_file_is_refused_under_a_cap_on_memory_and_time(tmp_path):
    shared = "".join(f'<row r="{n}"><c r="A{n}" t="s"><v>0</v></c></row>' for n in range(1, 30_000))
    cases = [
        ("log.csv", None, "250 MB"),
        ("log.csv", (HEADER + "\n" * 5_000_001).encode(), "5,000,000 rows"),
        ("log.csv", (HEADER + ",x" * 2000).encode(), "2,000 columns"),
        ("log.csv", (HEADER + "".join(f",x{n}" for n in range(1900)) + "\n1" * 50_000).encode(), "80,000,000 cells"),
        ("log.csv", (HEADER + "\n" + "," * 2**21).encode(), "1 MB in one line"),
        ("log.zip", declaring(zipped({"log.csv": b"0"}), 2**31), "500 MB when unpacked"),
        ("log.zip", zipped({f"{n}.csv": b"" for n in range(5001)}), "5,000 files"),
        (
            "log.xlsx",
            with_rows('<row r="1"><c r="A1"><v>1</v></c></row><row r="999999"><c r="ZZ999999"><v>1</v></c></row>'),
            "20,000,000 cells",
        ),
        (
            "log.xlsx",
            with_rows(f'<row>{"<c><v>1</v></c>" * 900}</row><row r="999999"><c><v>1</v></c></row>'),
            "20,000,000 cells",
        ),
        ("log.xlsx", with_rows(shared, "x" * 32_000), "500 MB when unpacked"),
        ("log.xlsx", with_rows(f"<row>{'<c><v>1</v></c>' * 2001}</row>"), "2,000 columns"),
        ("log.xlsx", with_rows(f"<row>{'<c/>' * 2_000_000}</row>"), "1 MB in one line"),
        ("log.ods", zipped({"content.xml": ODS.encode()}), "80,000,000 cells"),
    ]
    for number, (name, content, _) in enumerate(cases):
        (folder := tmp_path / str(number)).mkdir()
        (folder / "ship.toml").write_text(ship_toml())
        with (folder / name).open("wb") as file:
            file.write(content) if content else file.truncate(LIMITS["bytes"] + 1)
    folders = [tmp_path / str(number) for number in range(len(cases))]
    done = subprocess.run([sys.executable, "-c", UNDER_A_CAP, *folders], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    for (name, _, limit), line in zip(cases, done.stdout.splitlines(), strict=True):
        assert line.startswith(f"{name}: this is too large: it has more than {limit}")


def test_a_zip_that_understates_its_size_is_not_unpacked_further():
    assert '"log.csv" is damaged' in faults_of(files={"a.zip": declaring(zipped({"log.csv": b"0" * 10**6}), 10)})[0]


def test_a_column_that_is_wrong_throughout_is_not_named_row_by_row():
    faults = faults_of(files={"log.csv": LOG + LOG.splitlines()[2].replace("36.125", "x").join(["", "\n"]) * 1000})
    assert (len(faults), faults[-1].endswith("800 more rows of this column have a fault.")) == (200, True)


PIECES = [*(bytes([byte]) for byte in b'",;\t\n\r.:-/ 0919eE+=#\x00\xff\xe9'), b"Total", b"1e999", b"24:00", b"9" * 30]
PIECES += [piece.encode() for piece in ("\u0663", "\u00b2", "\u00a0", "nan", "31/12/2099", "+14:00", HEADER)]


def damaged(content, dice):
    for _ in range(dice.randint(1, 4)):
        at = dice.randrange(len(content) + 1)
        content = content[:at] + dice.choice([b"", *PIECES]) + content[at + dice.choice([0, 0, 1, 2, 10, 60]) :]
    return content


def damaged_folder(dice):
    book = workbook(Log=typed(LOG), Notes=typed(BUNKERS))
    files = dice.choice(
        [
            {"log.csv": LOG, "b.csv": BUNKERS},
            {"log.csv": UNTIDY},
            mapped_sheets.FILES,
            {"d.csv": mapped_sheets.DAYS, "files.toml": mapped_sheets.BY_DAY},
            {"a.xlsx": book},
        ]
    )
    files = {name: content if isinstance(content, bytes) else content.encode() for name, content in files.items()}
    name = dice.choice(list(files))
    if name.endswith("xlsx") and dice.random() < 0.8:
        parts = parts_of(book)
        part = dice.choice([path for path in parts if "sheet" in path or "workbook" in path])
        return {name: zipped(parts | {part: damaged(parts[part], dice)})}
    return files | {name: damaged(files[name], dice)}


def test_no_damaged_file_gives_a_traceback():
    for seed in range(60):
        with suppress(InputError):
            read_files(damaged_folder(random.Random(seed)) | {"ship.toml": ship_toml().encode()})
