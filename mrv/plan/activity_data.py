"""The tables of parts C, D and F that come from the plan's choices and the ship's instruments."""

from collections.abc import Iterator

from mrv.blocks import NOT_GIVEN, Cell, given
from mrv.ledger.boil_off import CTMS
from mrv.measurement.uncertainty import combined_uncertainty_pct
from mrv.plan.edition import Edition
from mrv.plan.table import Place, Table, figure, joined, table, yes_no
from mrv.records.cargo_kinds import CargoKinds, cargo_methods
from mrv.records.settings.plan import Plan
from mrv.wording import METHODS, words

_GASES = {"co2": "CO₂", "ch4": "CH₄", "n2o": "N₂O"}
_UNITS = {"l": "litres", "m3": "m³", "us_gal": "US gallons", "sm3": "Sm³", "nm3": "Nm³"}
_DENSITIES = {
    "on_board": "Measured on board",
    "supplier": "The supplier's delivery note",
    "laboratory": "An accredited laboratory",
    "standard": "Standard values",
}
_CARGO = {
    "mass": "Tonnes of cargo",
    "teu": "Tonnes, from TEU and default weights",
    "units": "Tonnes, from units and default weights",
    "deadweight": "Tonnes of deadweight carried",
    "volume": "Cubic metres occupied",
    "volume_discharged": "Cubic metres discharged",
    "passengers": "Passengers",
}


def activity_tables(edition: Edition) -> Iterator[Table]:
    plan = edition.ship.plan
    yield table("C.1", "Exemption of Article 9(2)", Place("plan"), [("Used", yes_no(plan.per_voyage_exemption))])
    yield from _methods(edition)
    yield from _instruments(edition)
    yield _density(edition)
    yield _uncertainty(edition)
    if edition.ship.type == "ro_pax_ship":
        yield _ropax(edition)
    yield _cargo(edition)
    stated = "Not applicable" if edition.ship.procedures.no_backup.text else NOT_GIVEN
    yield table("D.1", "Back-up method", Place("plan"), [("Method", METHODS.get(plan.backup_method or "", stated))])
    yield _other_regimes(plan)


def _other_regimes(plan: Plan) -> Table:
    """A version fixes these too, so its document must show them, and a comparison see them."""
    rows = [
        ("EU ETS: ice-class rebate claimed", yes_no(plan.claim_ice_class)),
        ("UK ETS: zero CO₂ claimed for certified fuel", yes_no(plan.claim_uk_eligible_fuel)),
        ("UK ETS: excluded as", words(plan.uk_ets_exclusion or "")),
        ("FuelEU: allocation of fuels", words(plan.fueleu_allocation)),
        ("FuelEU: reward for RFNBOs claimed", yes_no(plan.fueleu_rfnbo_reward)),
        ("FuelEU: deductions for ice claimed", yes_no(plan.fueleu_ice)),
        ("FuelEU: effective wind power", figure(plan.fueleu_wind_power_kw, "kW")),
        ("FuelEU: propulsion power", figure(plan.fueleu_propulsion_power_kw, "kW")),
    ]
    place = Place("plan", field="fueleu_allocation")
    return table("F.2", "Choices for other regimes", place, [row for row in rows if row[1]])


def _methods(edition: Edition) -> Iterator[Table]:
    plan, rows = edition.ship.plan, []
    for source in edition.ship.sources:
        methods = edition.methods_of(source)
        named = [
            METHODS.get(method, NOT_GIVEN) + f" ({', '.join(fuels)})" * (len(methods) > 1)
            for method, fuels in methods.items()
        ]
        if source.measured_gases:
            named.append(f"{METHODS['D']} of {', '.join(_GASES[gas] for gas in source.measured_gases)}")
        rows.append((source.id, "\n".join(named)))
    rows = rows or [("All", METHODS[plan.method])]
    yield table("C.2.1", "Method for each source", Place("plan"), rows, ("Source", "Method"))
    is_set = plan.boil_off or plan.boil_off_in_port != "log" or plan.deduct_nitrogen or plan.vapour_molar_mass_kg_kmol
    if is_set or edition.ship.type == "lng_carrier":
        gas = given(
            ("At sea", {"ctms": "Custody transfer surveys", "meters": "Flow meters"}.get(plan.boil_off or "")),
            ("In port", "Flow meters" if "meters" in (plan.boil_off, plan.boil_off_in_port) else "The log's figures"),
            ("Nitrogen deducted", yes_no(plan.deduct_nitrogen)),
        )
        if plan.vapour_molar_mass_kg_kmol:
            gas.append(("Molar mass of the vapour", figure(plan.vapour_molar_mass_kg_kmol, "kg/kmol")))
        yield table("C.2.1", "Boil-off gas", Place("plan"), gas)


def _instruments(edition: Edition) -> Iterator[Table]:
    tanks = [
        (
            tank.id,
            tank.gauge or NOT_GIVEN,
            joined(
                f"Fingerprint {edition.table_print(tank.id)}",
                f"trim positive by the {tank.trim_positive}",
                f"list to {tank.list_positive}",
                tank.reference_height_cm and f"reference height {figure(tank.reference_height_cm, 'cm')}",
            ),
            tank.maintenance or NOT_GIVEN,
        )
        for tank in edition.ship.tanks
    ]
    heads = ("Tank", "Gauging equipment", "Tank table", "Maintenance and calibration")
    yield table("C.2.4", "Tanks", Place("tanks"), tanks, heads, note="" if tanks else "None is listed.")
    meters = [
        (
            meter.id,
            f"{meter.source}, {meter.line} line",
            joined(_UNITS.get(meter.unit, meter.unit), meter.rollover and f"rolls over at {figure(meter.rollover)}"),
            joined(meter.description or NOT_GIVEN, meter.installed and f"installed {meter.installed}"),
            meter.maintenance or NOT_GIVEN,
        )
        for meter in edition.ship.meters
    ]
    columns = ("Meter", "Serves", "Counts in", "Specification", "Maintenance and calibration")
    yield table("C.2.4", "Flow meters", Place("meters"), meters, columns, note="" if meters else "None is listed.")


def _density(edition: Edition) -> Table:
    plan, law = edition.ship.plan, edition.law
    own = {edition.fuels.code(name) or name: value for name, value in plan.standard_density_t_m3.items()}
    usual = law.value("eu_mrv.standard_density_t_m3", law.since("eu_mrv.standard_density_t_m3"))
    standard = {fuel: usual[fuel] for _, fuel in edition.uses if fuel in usual} | own
    in_tanks = "The reading's own density; without one, that of the deliveries in the tank"
    role = "Standard density of {}" + ", failing any other" * (plan.density != "standard")
    rows = [
        ("Fuel bunkered", _DENSITIES[plan.density]),
        ("Fuel in tanks", _DENSITIES["standard"] if plan.density == "standard" else in_tanks),
        ("Mass is stated", f"In {plan.mass_basis}"),
        *((role.format(fuel), figure(value, "t/m³")) for fuel, value in sorted(standard.items())),
    ]
    return table("C.2.6", "Density", Place("plan"), rows)


def uncertainties(edition: Edition) -> dict[str, tuple[float | None, str]]:
    """By method in use: the percentage, and what it rests on. Custody transfer surveys count as method B."""
    default = edition.law.provision("eu_mrv.default_uncertainty_pct", edition.law_day)
    stated = {str(method): value for method, value in edition.ship.plan.uncertainty_pct.items()}
    found: dict[str, tuple[float | None, str]] = {}
    for method in sorted({"B" if own == CTMS else own for own in edition.traits if own in ("A", "B", "C", "D", CTMS)}):
        if isinstance(own := stated.get(method), dict):
            parts = ", ".join(f"{name} {figure(pct, '%')}" for name, pct in own.items())
            found[method] = round(combined_uncertainty_pct(own.values()), 2), f"Ship-specific, combined from {parts}"
        elif own is not None:
            found[method] = own, "Ship-specific"
        elif method in default.value:
            found[method] = default.value[method], f"Default ({default.source})"
        else:
            found[method] = None, "This method has no default"
    return found


def _uncertainty(edition: Edition) -> Table:
    rows = [
        (METHODS[method], NOT_GIVEN if pct is None else f"±{figure(pct, '%')}", basis)
        for method, (pct, basis) in uncertainties(edition).items()
    ]
    note = "Custody transfer surveys count as method B." * (CTMS in edition.methods)
    return table("C.2.7", "Uncertainty", Place("plan"), rows, ("Method", "Uncertainty", "Basis"), note=note)


def _ropax(edition: Edition) -> Table:
    plan = edition.ship.plan
    rows = given(("Split by", plan.ropax_split and words(plan.ropax_split)))
    if plan.ropax_split == "area":
        areas = [
            ("Passenger area", figure(plan.passenger_area_m2, "m²")),
            ("Freight area", figure(plan.freight_area_m2, "m²")),
            ("Use of the decks", words(plan.deck_use)),
            ("Hanging decks", figure(plan.hanging_deck_area_m2 or None, "m²")),
            ("Share of them in use", figure(plan.hanging_deck_share if plan.hanging_deck_area_m2 else None)),
            ("Deck for passengers' cars", figure(plan.passenger_car_area_m2 or None, "m²")),
            ("Lanes for passengers' cars", figure(plan.passenger_car_lane_m or None, "m")),
            ("Width of a lane", figure(plan.lane_width_m, "m")),
        ]
        rows += [row for row in areas if row[1]]
    else:
        rows.append(("Weight of a passenger", figure(plan.passenger_weight_t, "t")))
    rows += [(f"Passenger vehicle: {kind}", figure(tonnes, "t")) for kind, tonnes in plan.passenger_vehicles_t.items()]
    return table("C.2.9", "Method of the ro-pax split", Place("cargo"), rows)


def _cargo(edition: Edition) -> Table:
    plan, methods = edition.ship.plan, cargo_methods(edition.ship, edition.law)
    weights_t = dict(plan.default_weights_t)
    if "teu" in methods:
        kinds = CargoKinds(edition.ship, edition.law)
        weights_t = {"full_teu": kinds.full_teu_t, "empty_teu": kinds.empty_teu_t} | weights_t
    rows: list[tuple[str, Cell]] = [("Counted as", "\n".join(_CARGO[method] for method in methods))]
    rows += [(f"Default weight: {kind}", figure(tonnes, "t")) for kind, tonnes in weights_t.items()]
    rows += [
        (f"Stowage: {kind}", f"{figure(room.area_m2, 'm²')} × {figure(room.height_m, 'm')}")
        for kind, room in plan.stowage.items()
    ]
    return table("C.5", "Unit of cargo", Place("cargo"), rows)
