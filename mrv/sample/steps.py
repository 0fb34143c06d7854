"""What really happened between two reports. Every table is a view of these steps."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal

from mrv.sample.lanes import Position

NOON, ARRIVAL, DEPARTURE, BUNKERED = "Noon", "Arrival", "Departure", "Other event"
BATCH_FUEL = "FAME"  # logged by delivery note, since each batch has its own proof of sustainability
LNG_DENSITY_T_M3 = 0.432

Mode = Literal["passage", "pilotage", "anchor", "berth"]
Row = dict[str, Any]
Tables = dict[str, list[Row]]


@dataclass(frozen=True)
class Delivery:
    number: str
    fuel: str
    mass_t: float
    density_15_t_m3: float


@dataclass
class Step:
    """The state at `time`, and what was sailed and burnt in the `hours` before it."""

    time: datetime
    zone_h: int
    event: str
    is_noon: bool
    mode: Mode
    hours: float
    origin: str
    destination: str
    purpose: str
    position: Position
    distance_nm: float
    wind_bft: int
    propeller_rpm: float
    draught_m: float
    trim_m: float
    cargo_t: float
    counts: dict[str, int]
    burnt_t: dict[tuple[str, str], float]  # by consumer and fuel
    stock_t: dict[str, float]
    density_15_t_m3: dict[str, float]
    batch: str  # the note of the BATCH_FUEL on board
    deliveries: list[Delivery]

    @property
    def when(self) -> Row:
        return {"Date_UTC": self.time.date().isoformat(), "Time_UTC": self.time.time().isoformat("minutes")}

    def burnt_by(self, consumer: str) -> tuple[str, float]:
        """Return the fuel and tonnes of a consumer that burns one fuel at a time."""
        return next((fuel, mass_t) for (name, fuel), mass_t in self.burnt_t.items() if name == consumer)
