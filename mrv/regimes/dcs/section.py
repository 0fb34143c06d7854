"""The shape of the `dcs` section of report.json."""

from typing_extensions import TypedDict


class DcsShip(TypedDict):
    type: str
    gross_tonnage: float
    net_tonnage: float | None
    deadweight_t: float | None
    ice_class: str | None
    main_power_kw: float | None
    auxiliary_power_kw: float | None
    eedi: float | None
    eexi: float | None
    innovative_technology: list[str]


class DcsMethod(TypedDict):
    method: str
    number: int | None  # IMO has no number for direct measurement.


class DcsFuel(TypedDict):
    fuel: str
    imo_fuel: str
    tonnes: float
    methods: list[DcsMethod]
    by_consumer_t: dict[str, float]
    not_under_way_t: dict[str, float] | None


class DcsSection(TypedDict):
    start: str
    end: str
    ship: DcsShip
    fuel_t: dict[str, float]
    fuels: list[DcsFuel]
    estimated_fuel_t: float
    distance_nm: float | None
    hours_under_way: float | None
    hours_under_way_inferred: float | None
    detail_required: bool
    shore_power_kwh: float | None
    transport_work: dict[str, float | None]  # by measure of cargo
    distance_without_cargo_nm: dict[str, float]
    laden_distance_nm: float | None
