"""What is only assumed is not called sound, and a pack does not agree under law data of its own making."""

import json
import zipfile

import pytest

from mrv.evidence import replay
from mrv.evidence.packing import ship_pack
from mrv.law import Law, current_law
from mrv.records.folder import read_folder
from mrv.records.folder_files import FolderFiles
from mrv.report import make_report, reporting_period
from tests.support import packs
from tests.support.imo import one_voyage
from tests.support.packs import files_of, rewrite
from tests.support.schedules import by_schedule, there_and_back
from tests.support.ships import ROOT, arrival, delivery, departure, event, report_of, write_ship
from tests.support.stored import VOYAGES
from tests.support.trading import trade

mrv = packs.mrv
TANKER = {"type": "oil_tanker", "deadweight_t": 100000}


def doubted_by(check, report):
    return {regime for question in report.questions if question.topic == check for regime in question.regimes}


def pack_under(law, tmp_path, version=None):
    folder, path = write_ship(tmp_path / "ship", **VOYAGES), tmp_path / "evidence.zip"
    report = make_report(read_folder(folder, law), reporting_period(2025), law)
    path.write_bytes(ship_pack(dict(FolderFiles(folder)), report, law).content)
    if version:
        files = files_of(path)
        manifest = json.loads(files["manifest.json"]) | {"program_version": version}
        rewrite(path, files | {"manifest.json": json.dumps(manifest)}, rehash=True)
    return path


def law_with_less_methane():
    files = dict(current_law().files)
    return Law.of_files(files | {"eu_mrv.toml": files["eu_mrv.toml"].replace(b"ch4 = 28", b"ch4 = 2")})


@pytest.mark.parametrize("version", [None, "0.1.0", "0.0.1"])
def test_a_pack_whose_own_factor_moves_its_figures_does_not_agree(mrv, tmp_path, version):
    status, output = mrv("verify", pack_under(law_with_less_methane(), tmp_path, version))
    assert (status, "values for eu_mrv.gases" in output, "Figures that differ" in output) == (1, True, False)


def test_an_earlier_releases_law_may_move_the_figures(mrv, tmp_path, monkeypatch):
    law = law_with_less_methane()
    monkeypatch.setitem(replay.RELEASED_LAW, "0.0.1", law.without_lists().digest())
    assert mrv("verify", pack_under(law, tmp_path, "0.0.1"))[0] == 0


def test_the_law_of_each_earlier_releases_sample_pack_is_known():
    for path in ROOT.glob("tests/formats/*/evidence.zip"):
        with zipfile.ZipFile(path) as archive:
            version = json.loads(archive.read("manifest.json"))["program_version"]
            files = {name[4:]: archive.read(name) for name in archive.namelist() if name.startswith("law/")}
        if version != replay.__version__:
            assert replay.RELEASED_LAW[version] == Law.of_files(files).without_lists().digest()


def test_a_users_entry_in_a_list_is_accepted_and_named(mrv, tmp_path):
    entry = b'[[fueleu.eea_outside]]\nfrom = 2025-01-01\nsource = "Our notice"\nvalue = ["NL"]'
    status, output = mrv("verify", pack_under(current_law().amended(entry), tmp_path))
    assert (status, "entry in fueleu.eea_outside" in output, "Our notice" in output) == (0, True, True)


def test_packing_into_the_ship_folder_again_leaves_out_the_earlier_documents(mrv, tmp_path):
    folder, names = write_ship(tmp_path / "ship", **VOYAGES), []
    for _ in range(2):
        assert mrv("pack", folder, "--year", 2025, "--out", folder, "--format", "json,xlsx")[0] == 0
        names.append(set(files_of(folder / "evidence.zip")))
    assert names[0] == names[1]
    assert mrv("verify", folder / "evidence.zip")[0] == 0


def test_a_ferry_to_cyprus_is_asked_for_its_contract():
    report = report_of(ship={"type": "ro_pax_ship"}, log=trade("2025-03-01", "GRPIR", "CYLMS"))
    assert doubted_by("ets-public-service", report) == {"eu_ets"}


@pytest.mark.parametrize(("nm", "regimes"), [(400, set()), (410, {"cii"})])
def test_a_long_ship_to_ship_voyage_leaves_the_cii_in_doubt(nm, regimes):
    log = one_voyage(first={"Voyage_Type": "STS"}, second={"Voyage_Type": "STS", "nm": nm})
    assert doubted_by("cii-sts", report_of(ship=TANKER | {"marpol": {"cii_corrections": ["sts"]}}, log=log)) == regimes


@pytest.mark.parametrize(("claim", "regimes"), [("reefers", {"cii"}), ("sts", set())])
def test_an_assumed_sfoc_is_a_doubt_and_a_refused_claim_is_none(claim, regimes):
    log = one_voyage(first={"Reefer_Work": 900, "Reefer_SFOC": 2})
    report = report_of(ship={"marpol": {"cii_corrections": [claim]}}, log=log)
    assert "cii-correction" in {finding.check for finding in report.findings}
    assert doubted_by("cii-correction", report) == regimes


@pytest.mark.parametrize(("proof", "regimes"), [("ISCC-1", {"cii"}), ("no", set())])
def test_a_proven_biofuel_with_no_calorific_value_leaves_the_cii_in_doubt(proof, regimes):
    note = delivery("2025-02-28 12:00", "FAME", 50, Sustainability=proof, IMO_GHG_Intensity=15)
    report = report_of(log=one_voyage(first={"ME_Consumption_FAME": 10}), bunkers=[note])
    assert doubted_by("cii-biofuel", report) == regimes


def test_a_schedule_with_no_logged_distance_leaves_only_imos_figures_in_doubt():
    assert doubted_by("dcs-distance", by_schedule(there_and_back())) == {"dcs", "cii", "eeoi"}


def crossing(noon=None, landed=None):
    return [
        departure("2025-03-01 00:00", "NLRTM", "ESVLC", cargo=9000),
        event("2025-03-02 00:00", nm=280, ME=20, **noon or {}),
        arrival("2025-03-03 00:00", "ESVLC", nm=280, ME=20, **landed or {}),
    ]


@pytest.mark.parametrize(("captured_t", "receipt", "regimes"), [(500, "R1", {"eu_ets"}), (5, "", set())])
def test_more_carbon_stored_than_emitted_is_a_doubt_and_a_lacking_receipt_is_none(captured_t, receipt, regimes):
    log = crossing({"CO2_Captured": captured_t}, {"CO2_Handed_Over": captured_t, "CO2_Storage_Receipt": receipt})
    assert doubted_by("ets-capture", report_of(log=log)) == regimes


@pytest.mark.parametrize(("ice_class", "regimes"), [({"ice_class": "IA"}, {"fueleu"}), ({}, set())])
def test_hours_in_ice_with_no_distance_leave_fueleu_in_doubt(ice_class, regimes):
    report = report_of(ship=ice_class | {"plan": {"fueleu_ice": True}}, log=crossing({"Time_Elapsed_Ice": 10}))
    assert doubted_by("fueleu-ice", report) == regimes


@pytest.mark.parametrize(("column", "is_doubt"), [("AE_Consumption_MGO", True), ("Wind_Force_Kn", False)])
def test_a_placeholder_is_a_doubt_only_in_a_figure_that_counts(column, is_doubt):
    assert ("mrv" in doubted_by("placeholder", report_of(log=crossing({column: -9999})))) == is_doubt


@pytest.mark.parametrize(("units", "is_doubt"), [("gal,m", True), ("t,fathoms", False)])
def test_an_unknown_unit_is_a_doubt_only_in_a_figure_that_counts(units, is_doubt):
    log = "Date_UTC,Time_UTC,Event,Voyage_From,Voyage_To,Distance,ME_Consumption_HFO,Draft_Actual_Aft\n"
    log += f",,,,,nm,{units}\n2025-03-01,06:00,Departure,NLRTM,DEHAM,0,0,9\n"
    log += "2025-03-02,06:00,Arrival,NLRTM,DEHAM,300,15,9\n"
    assert ("mrv" in doubted_by("reading-assumed", report_of(files={"log.csv": log}))) == is_doubt


def test_a_time_with_no_offset_among_local_ones_is_a_doubt():
    log = "Date_UTC,Time_UTC,Event,Voyage_From,Voyage_To,Distance,ME_Consumption_HFO\n"
    log += "2025-03-01,06:00+02:00,Departure,NLRTM,DEHAM,0,0\n2025-03-02,06:00,Arrival,NLRTM,DEHAM,300,15\n"
    assert "mrv" in doubted_by("reading-assumed", report_of(files={"log.csv": log}))
