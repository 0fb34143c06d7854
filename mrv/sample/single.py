"""The fleet's tanker under another name, with faultless records of one whole year."""

from dataclasses import replace
from datetime import datetime
from pathlib import Path

from mrv.sample.folder import make_tables, write_folder
from mrv.sample.ships.tanker import TANKER
from mrv.sample.simulation import simulate
from mrv.sample.vessel import CONSUMERS, FlowMeter

IMO = 1234567


def write_sample(folder: Path, year: int = 2025, method: str = "A", years: int = 1) -> None:
    """Write the ship's folder, with so many years up to `year`. Its voyages are the same for methods A, B and C."""
    vessel = replace(
        TANKER,
        imo=IMO,
        name="Sample Trader",
        method=method,
        tanks=TANKER.tanks if method == "B" else (),
        meters=tuple(FlowMeter(name, name) for name in CONSUMERS if method == "C"),
    )
    until = datetime(year + 1, 2, 10)  # late enough for the voyage over New Year to have ended
    write_folder(folder, vessel, make_tables(vessel, simulate(vessel, year - years + 1, until)), until)
