"""Writing a report's records as OVD, and reading them back."""

import csv
import io

from mrv.ovd.export import ovd_files
from mrv.records.folder import read_files
from mrv.report import make_report, reporting_period


def written(report):
    return ovd_files(report.ledger.records, report.ledger)


def read_back(report, settings):
    """Read the files as a system would that has the ship's particulars, but no instrument."""
    files = written(report)[0] | {"ship.toml": settings.encode()}
    return make_report(read_files(files), reporting_period(report.year), with_checks=False)


def totals(report):
    sections = report.as_dict()
    figures = {"nm": sections["mrv"]["distance_nm"], "ets": (sections["eu_ets"] or {}).get("surrender_t")}
    for regime in ("mrv", "dcs"):
        figures |= {f"{regime} {fuel}": tonnes for fuel, tonnes in sections[regime]["fuel_t"].items()}
    return figures | sections["mrv"]["co2_t"]


def rows_of(content):
    return list(csv.DictReader(io.StringIO(content.decode())))
