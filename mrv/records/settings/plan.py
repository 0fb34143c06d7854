"""The choices of the monitoring plan that the calculation needs: `[plan]` in ship.toml."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from mrv.records.settings.base import Method, Name, NotNegative, Positive, Settings

CargoMethod = Literal["mass", "teu", "units", "deadweight", "volume", "volume_discharged", "passengers"]
DensitySource = Literal["on_board", "supplier", "laboratory", "standard"]


class CertifiedFactors(Settings):
    """Values that replace the law's defaults, or describe a fuel that the law does not list."""

    fuel: Name
    certificate: Name
    source: str | None = None  # None for all sources
    co2: Annotated[NotNegative, Field(le=3.67)] | None = None  # pure carbon gives 3.664
    ch4: Annotated[NotNegative, Field(le=1)] | None = None
    n2o: Annotated[NotNegative, Field(le=1)] | None = None
    slip_pct: Annotated[NotNegative, Field(lt=100)] | None = None
    # For FuelEU, and only for a fuel that its Annex II does not list.
    lcv_mj_kg: Annotated[Positive, Field(ge=5, le=125)] | None = None
    wtt_g_mj: NotNegative | None = None


class Stowage(Settings):
    """The room that one unit, or one lane metre, takes on a ro-ro deck."""

    area_m2: Positive
    height_m: Positive


class Plan(Settings):
    method: Method = "A"
    backup_method: Method | None = None
    uncertainty_pct: dict[Method, Positive | Annotated[dict[str, NotNegative], Field(min_length=1)]] = {}
    per_voyage_exemption: bool = False

    density: DensitySource = "supplier"
    standard_density_t_m3: dict[str, Annotated[Positive, Field(lt=1.5)]] = {}
    mass_basis: Literal["vacuum", "air"] = "vacuum"
    factors: tuple[CertifiedFactors, ...] = ()

    boil_off: Literal["ctms", "meters"] | None = None
    boil_off_in_port: Literal["log", "meters"] = "log"
    deduct_nitrogen: bool = False
    vapour_molar_mass_kg_kmol: Positive | None = None

    cargo: CargoMethod | None = None
    second_cargo: CargoMethod | None = None
    default_weights_t: dict[str, NotNegative] = {}
    stowage: dict[str, Stowage] = {}

    ropax_split: Literal["area", "mass"] | None = None
    passenger_weight_t: Positive = 0.1
    passenger_vehicles_t: dict[str, NotNegative] = {}
    passenger_area_m2: Positive | None = None
    freight_area_m2: Positive | None = None
    deck_use: Literal["declared", "actual"] = "declared"
    hanging_deck_area_m2: NotNegative = 0.0
    hanging_deck_share: Annotated[NotNegative, Field(le=1)] = 1.0
    passenger_car_area_m2: NotNegative = 0.0
    passenger_car_lane_m: NotNegative = 0.0
    lane_width_m: Positive | None = None

    claim_ice_class: bool = False
    claim_uk_eligible_fuel: bool = False
    uk_ets_exclusion: Literal["scottish_ferry_service", "public_service_ship"] | None = None
    fueleu_allocation: Literal["pro_rata", "best_first"] = "pro_rata"
    fueleu_rfnbo_reward: bool = True
    fueleu_ice: bool = False
    fueleu_wind_power_kw: Positive | None = None
    fueleu_propulsion_power_kw: Positive | None = None

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.ropax_split == "area" and not (self.passenger_area_m2 and self.freight_area_m2):
            raise ValueError("the split by area needs passenger_area_m2 and freight_area_m2")
        if self.passenger_car_lane_m and not self.lane_width_m:
            raise ValueError("passenger_car_lane_m needs lane_width_m")
        if self.fueleu_wind_power_kw and not self.fueleu_propulsion_power_kw:
            raise ValueError("fueleu_wind_power_kw needs fueleu_propulsion_power_kw")
        return self
