"""What IMO's regimes need beyond the ship's particulars: `[marpol]` in ship.toml."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from mrv.records.settings.base import Number, Positive, Settings

ImoType = Literal[
    "bulk_carrier", "gas_carrier", "tanker", "container_ship", "general_cargo_ship", "refrigerated_cargo_ship",
    "combination_carrier", "lng_carrier", "vehicle_carrier", "ro_ro_ship", "ro_pax_ship", "cruise_ship", "other",
]  # fmt: skip
Correction = Literal[
    "safety", "ice", "sts", "shuttle_tanker", "reefers", "cargo_cooling", "electric_pumps", "cargo_heating",
    "engine_driven_pumps", "ice_class",
]  # fmt: skip
_Technology = Annotated[
    Literal["a", "b-1", "b-2", "c-1", "c-2"],  # the categories of MEPC.1/Circ.896
    BeforeValidator(lambda name: name.lower() if isinstance(name, str) else name),
]
_Factor = Annotated[Number, Field(ge=1, le=3)]


class Marpol(Settings):
    ship_type: ImoType | None = None  # as on the energy efficiency certificate; None for what `type` implies
    high_speed_craft: bool = False
    exempt_as: Literal["domestic_ship", "platform", "polar_category_a"] | None = None

    net_tonnage: Positive | None = None
    innovative_technology: tuple[_Technology, ...] = ()
    early_dcs_detail: bool = False

    cii_corrections: tuple[Correction, ...] = ()
    generator_stroke: Literal["two_stroke", "four_stroke"] | None = None
    generator_sfoc_g_kwh: Annotated[Number, Field(ge=100, le=500)] | None = None
    f_i: _Factor | None = None
    f_c: _Factor | None = None
    f_ivse: _Factor | None = None
    cii_ratings: dict[Annotated[str, Field(pattern=r"^20\d\d$")], Literal["A", "B", "C", "D", "E"]] = {}

    eeoi_cargo: Literal["mass", "teu", "passengers", "gross_tonnage"] | None = None
    eeoi_rolling_voyages: Annotated[int, Field(ge=1, le=1000)] = 6
