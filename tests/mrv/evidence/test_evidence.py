"""`mrv pack` and `mrv verify`."""

import hashlib
import io
import json
import re
import socket
import stat
import zipfile

import pytest
from pypdf import PdfReader

from mrv.evidence import unpacking
from tests.support import packs
from tests.support.packs import files_of, rewrite
from tests.support.ships import SHARED, needs_shared, write_ship
from tests.support.stored import VOYAGES

mrv = packs.mrv


@pytest.fixture
def pack(mrv, tmp_path):
    folder = write_ship(tmp_path / "ship", files={"charter.txt": "rates"}, **VOYAGES)
    assert mrv("pack", folder, "--year", 2025, "--out", tmp_path, "--format", "json")[0] == 0
    return tmp_path / "evidence.zip"


def replace_in(pack, name, old, new, **options):
    files = files_of(pack)
    assert old in files[name]
    rewrite(pack, files | {name: files[name].replace(old, new, 1)}, **options)


def test_a_pack_agrees_with_no_database_or_network_and_says_what_that_proves(mrv, pack, monkeypatch):
    monkeypatch.delattr(socket, "socket")
    status, output = mrv("verify", pack)
    assert status == 0
    assert hashlib.sha256(files_of(pack)["manifest.json"]).hexdigest() in output
    assert "does not prove that the records are true" in output
    assert "Anyone can make a pack" in output
    assert "ship/charter.txt" not in files_of(pack)


def test_the_fingerprint_is_on_every_page_of_the_pdf(mrv, tmp_path):
    _, output = mrv(
        "pack", write_ship(tmp_path / "ship", **VOYAGES), "--year", 2025, "--out", tmp_path, "--format", "pdf"
    )
    fingerprint = re.search("Fingerprint ([0-9a-f]{64})", output)[1]
    assert all(fingerprint in page.extract_text().replace(" ", "") for page in PdfReader(tmp_path / "report.pdf").pages)
    assert mrv("verify", tmp_path / "evidence.zip", "--fingerprint", fingerprint.upper())[0] == 0


@needs_shared
@pytest.mark.parametrize("case", sorted(path.parent.name for path in SHARED.glob("cases/*/expected.json")))
def test_every_case_replays(mrv, case, tmp_path):
    folder = SHARED / "cases" / case
    year = json.loads((folder / "expected.json").read_text())["year"]
    assert mrv("pack", folder, "--year", year, "--out", tmp_path, "--format", "json")[0] == 0
    status, output = mrv("verify", tmp_path / "evidence.zip")
    assert (status, "Caution" in output) == (0, False)


def test_a_changed_byte_in_any_file_is_named(mrv, pack):
    files = files_of(pack)
    for name in files.keys() - {"manifest.json"}:
        rewrite(pack, files | {name: files[name] + b"\n"})
        [alteration] = unpacking.open_pack(pack, "").altered()
    assert alteration.startswith(name)
    status, output = mrv("verify", pack)
    assert (status, f"{name} has been changed" in output) == (1, True)


def test_a_missing_or_added_file_is_named(mrv, pack):
    files = files_of(pack)
    files["ship/more.csv"] = files.pop("ship/bunkers.csv")
    rewrite(pack, files)
    status, output = mrv("verify", pack)
    assert status == 1
    assert "ship/bunkers.csv is missing." in output
    assert "ship/more.csv is not in the manifest." in output


@pytest.mark.parametrize(
    ("file", "old", "new", "record", "figure"),
    [
        ("log.csv", b",288,", b",388,", "log.csv row 8: log, distance_nm at 2025-01-03T12:00Z was 288", "distance_nm"),
        ("log.csv", b",24,", b",14,", "log.csv row 8: log, ME HFO t at 2025-01-03T12:00Z was 24", "fuel_t.HFO"),
        ("bunkers.csv", b",500,", b",510,", "bunkers.csv row 2; log.csv rows 6, 7: method A, HFO deliv", "co2_t.total"),
    ],
)
def test_a_changed_reading_with_its_hash_recomputed_is_named(mrv, pack, file, old, new, record, figure):
    replace_in(pack, f"ship/{file}", old, new, rehash=True)
    status, output = mrv("verify", pack, "--all")
    assert status == 1
    assert record in output
    assert f"mrv.{figure} is " in output
    assert "Files that differ" not in output


def test_a_changed_result_with_its_hash_recomputed_is_named(mrv, pack):
    replace_in(pack, "results/report.json", b'"distance_nm": 698.0', b'"distance_nm": 798.0', rehash=True)
    status, output = mrv("verify", pack)
    assert (status, "mrv.distance_nm is 798 in the pack, and 698 from its records." in output) == (1, True)


def test_only_the_fingerprint_shows_a_change_that_moves_no_figure(mrv, pack):
    fingerprint = hashlib.sha256(files_of(pack)["manifest.json"]).hexdigest()
    replace_in(pack, "README.txt", b"EVIDENCE", b"OTHER", rehash=True)
    assert mrv("verify", pack)[0] == 0
    status, output = mrv("verify", pack, "--fingerprint", fingerprint)
    assert (status, "another pack" in output) == (1, True)


def test_the_packs_own_law_counts_and_is_set_against_this_programs(mrv, pack):
    replace_in(pack, "law/eu_mrv.toml", b"ch4 = 28", b"ch4 = 2", rehash=True)
    status, output = mrv("verify", pack, "--all")
    assert status == 1
    assert "mrv.co2eq_t.total is" in output
    assert "eu_mrv.gases" in output


def test_an_earlier_programs_pack_may_lack_figures_and_law(mrv, pack):
    files = files_of(pack)
    results = json.loads(files["results/report.json"])
    del results["mrv"]["plan_versions"], files["law/eiv.toml"]
    results["mrv"]["per_voyage_exemption"]["reason"] = "in other words"
    manifest = json.loads(files["manifest.json"]) | {"program_version": "0.0.1"}
    rewrite(
        pack,
        files | {"results/report.json": json.dumps(results).encode(), "manifest.json": json.dumps(manifest)},
        rehash=True,
    )
    status, output = mrv("verify", pack)
    assert (status, "ship-mrv 0.0.1" in output) == (0, True)


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("law/fuels.toml", b"factors = 3", "cannot be used"),
        ("law/fuels.toml", b"\xff", "cannot be used"),
        ("results/report.json", b"{}", "results/report.json: "),
        ("results/workings.csv", b"a\nb", "cannot be used"),
        ("ship/ship.toml", b"imo =", "ship.toml( row 1)?: .*TOML"),
    ],
)
def test_what_cannot_be_recomputed_does_not_agree(mrv, pack, name, content, cause):
    rewrite(pack, files_of(pack) | {name: content}, rehash=True)
    status, output = mrv("verify", pack)
    assert (status, bool(re.search(cause, output))) == (1, True)


@pytest.mark.parametrize("name", ["../x", "/etc/x", "ship/../../x", "C:/x", "ship\\..\\x", "ship/./log.csv"])
def test_a_path_that_leads_outside_is_refused(mrv, pack, name):
    rewrite(pack, files_of(pack) | {name: b"x"}, rehash=True)
    status, output = mrv("verify", pack)
    assert (status, "outside the pack" in output) == (2, True)


def test_a_link_or_a_second_file_of_one_name_is_refused(mrv, pack):
    link = zipfile.ZipInfo("ship/link.csv")
    link.external_attr = stat.S_IFLNK << 16
    with zipfile.ZipFile(pack, "a") as archive, pytest.warns(UserWarning, match="Duplicate"):  # noqa: PT031
        archive.writestr(link, "log.csv")
        archive.writestr("ship/log.csv", "x")
    status, output = mrv("verify", pack)
    assert status == 2
    assert '"ship/link.csv" is a link' in output
    assert '"ship/log.csv" is there 2 times' in output


def test_an_oversized_pack_is_refused_unread(mrv, pack, monkeypatch):
    monkeypatch.setattr(unpacking, "LARGEST_BYTES", 2**20)
    with zipfile.ZipFile(pack, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("ship/zeros.csv", bytes(2**20))
    status, output = mrv("verify", pack)
    assert (status, "too large" in output) == (2, True)


def test_a_damaged_pack_is_refused(mrv, pack):
    content = pack.read_bytes()
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        at = archive.getinfo("ship/log.csv").header_offset + 80
    pack.write_bytes(content[:at] + bytes([content[at] ^ 1]) + content[at + 1 :])
    assert mrv("verify", pack) == (2, f'{pack}: "ship/log.csv" is damaged, or has a password.\nThe pack is refused.\n')
    pack.write_bytes(content[:-30])
    assert "cut short" in mrv("verify", pack)[1]
    assert "cannot be read" in mrv("verify", pack.with_name("none.zip"))[1]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [(b'"format": 1', b'"format": 2', "Upgrade ship-mrv"), (b"{", b"", "damaged"), (b'"year"', b'"yr"', "year: Field")],
)
def test_an_unreadable_manifest_is_refused(mrv, pack, old, new, cause):
    replace_in(pack, "manifest.json", old, new)
    status, output = mrv("verify", pack)
    assert (status, cause in output) == (2, True)
