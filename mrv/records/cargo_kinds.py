"""What each Kind in the cargo table stands for, under the ship's plan."""

from mrv.law import Law
from mrv.records.settings.ship import Ship

# The measure of transport work that each way of counting gives.
MEASURES = {
    "mass": "mass",
    "teu": "mass",
    "units": "mass",
    "deadweight": "deadweight",
    "volume": "volume",
    "volume_discharged": "volume",
    "passengers": "passengers",
}
HANGING_DECK, PASSENGER_CARS = "hanging_deck_m2", "passenger_car_m2"
_TEU_WEIGHT_NAMES = {"teu": "full_teu", "teu_full": "full_teu", "teu_empty": "empty_teu"}


class CargoKinds:
    """Kinds are matched without regard to letter case."""

    def __init__(self, ship: Ship, law: Law) -> None:
        plan, containers = ship.plan, law.value("eu_mrv.containers", law.since("eu_mrv.containers"))
        plan_weights_t = {kind.lower(): tonnes for kind, tonnes in plan.default_weights_t.items()}
        teu_weights_t = dict(containers["weight_t"])
        for kind, tonnes in plan_weights_t.items():
            teu_weights_t[_TEU_WEIGHT_NAMES.get(kind, kind)] = tonnes
        self.full_teu_t: float = teu_weights_t["full_teu"]
        self.empty_teu_t: float = teu_weights_t["empty_teu"]
        self.teu_m3: float = containers["teu_m3"]
        full = containers["teu"]
        empty = {f"{size}_empty": teu for size, teu in full.items()}
        self.teu: dict[str, float] = full | empty
        self.passenger_vehicles_t = {kind.lower(): tonnes for kind, tonnes in plan.passenger_vehicles_t.items()}
        self.weights_t: dict[str, float] = {
            **{size: teu * self.full_teu_t for size, teu in full.items()},
            **{size: teu * self.empty_teu_t for size, teu in empty.items()},
            **plan_weights_t,
        }
        self.stowage_m3 = {kind.lower(): room.area_m2 * room.height_m for kind, room in plan.stowage.items()}
        self.stray_teu_weights = sorted(teu_weights_t.keys() - containers["weight_t"].keys() - self.teu.keys())

    def known_to(self, method: str) -> set[str] | None:
        """Return the kinds that a way of counting cargo can value, or None if it does not read the cargo table."""
        valued = {"teu": self.weights_t, "units": self.weights_t, "volume": self.stowage_m3 | self.teu}.get(method)
        return None if valued is None else {*valued, *self.passenger_vehicles_t, HANGING_DECK, PASSENGER_CARS}


def cargo_methods(ship: Ship, law: Law) -> list[str]:
    """List how the ship counts its cargo: the plan's way or its type's default, and then any further one."""
    default = law.value("eu_mrv.cargo", law.since("eu_mrv.cargo"))[ship.type][0]
    method = ship.plan.cargo or default
    methods = [method]
    if ship.type == "ro_pax_ship":
        methods = ["passengers", default if method == "passengers" else method]
    if ship.plan.second_cargo:
        methods.append(ship.plan.second_cargo)
    return methods
