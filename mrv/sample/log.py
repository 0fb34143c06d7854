"""The log and the delivery notes, in OVD's columns."""

from datetime import timedelta

from mrv.sample.steps import ARRIVAL, BATCH_FUEL, DEPARTURE, LNG_DENSITY_T_M3, Row, Step
from mrv.sample.vessel import Vessel

LOG_COUNTS = ("Passengers", "Cargo_Total_TEU", "Cargo_Total_Full_TEU")
_SULPHUR_PCT = {"HFO": 0.48, "MGO": 0.08, BATCH_FUEL: 0.001}
_STORES_OF_DEADWEIGHT = 0.03  # water, stores and unpumpable ballast


def log_rows(vessel: Vessel, steps: list[Step]) -> list[Row]:
    return [_navigation(vessel, step) | _cargo(vessel, step) | _fuel(vessel, step) for step in steps]


def _navigation(vessel: Vessel, step: Step) -> Row:
    local, hours = step.time + timedelta(hours=step.zone_h), round(step.hours, 1)
    return {
        "IMO": vessel.imo,
        **step.when,
        "Date_Local": local.date().isoformat(),
        "Time_Local": local.time().isoformat("minutes"),
        "Event": step.event,
        "Voyage_From": step.origin,
        "Voyage_To": step.destination,
        "Purposes_Of_Call": step.purpose,
        **_angle("Latitude", step.position[0], "North_South", "NS"),
        **_angle("Longitude", step.position[1], "East_West", "EW"),
        "Time_Since_Previous_Report": hours,
        "Time_Elapsed_Anchoring": hours if step.mode == "anchor" else 0,
        "Time_Elapsed_Maneuvering": hours if step.mode == "pilotage" else 0,
        "Distance": step.distance_nm,
        "Wind_Force_Bft": step.wind_bft,
        "Average_Propeller_Speed": round(step.propeller_rpm, 1),
        "Draft_Actual_Fore": round(step.draught_m - step.trim_m / 2, 2),
        "Draft_Actual_Aft": round(step.draught_m + step.trim_m / 2, 2),
    }


def _angle(name: str, angle_deg: float, side: str, letters: str) -> Row:
    degrees, tenths = divmod(round(abs(angle_deg) * 600), 600)
    return {f"{name}_Degree": degrees, f"{name}_Minutes": tenths / 10, f"{name}_{side}": letters[angle_deg < 0]}


def _cargo(vessel: Vessel, step: Step) -> Row:
    row: Row = {name: count for name, count in step.counts.items() if name in LOG_COUNTS}
    if vessel.burns_cargo:
        row["Cargo_M3"] = round(step.cargo_t / LNG_DENSITY_T_M3)
    elif vessel.data["type"] != "ro_pax_ship":  # a ferry's freight is counted, not weighed
        row["Cargo_Mt"] = round(step.cargo_t)
    if vessel.data["type"] == "general_cargo_ship":
        carried_t = round(step.cargo_t + _STORES_OF_DEADWEIGHT * vessel.data["deadweight_t"])
        row["Deadweight_Carried"] = carried_t if step.cargo_t else 0
    return row


def _fuel(vessel: Vessel, step: Step) -> Row:
    row: Row = {}
    for source in vessel.data["sources"]:
        for fuel in source["fuels"]:
            if fuel != BATCH_FUEL:
                row[f"{source['id']}_Consumption_{fuel}"] = step.burnt_t.get((source["id"], fuel), 0)
    is_stocktake = step.event in (ARRIVAL, DEPARTURE)
    for fuel, mass_t in step.stock_t.items():
        if fuel != BATCH_FUEL:
            row[f"{fuel}_ROB"] = mass_t if is_stocktake else ""
    if BATCH_FUEL in step.stock_t:
        row.update(ME_Fuel_BDN="", ME_Consumption="", ROB_Fuel_BDN="", BDN_ROB="")
        batch_t = step.burnt_t.get(("ME", BATCH_FUEL))
        if batch_t:
            row.update(ME_Fuel_BDN=step.batch, ME_Consumption=batch_t)
        if is_stocktake and step.batch:
            row.update(ROB_Fuel_BDN=step.batch, BDN_ROB=step.stock_t[BATCH_FUEL])
    return row


def bunker_rows(vessel: Vessel, steps: list[Step]) -> list[Row]:
    return [
        {
            "IMO": vessel.imo,
            "BDN_Number": delivery.number,
            "Bunker_Delivery_Date": step.when["Date_UTC"],
            "Bunker_Delivery_Time": step.when["Time_UTC"],
            "Bunker_Port": step.destination,
            "Fuel_Type": delivery.fuel,
            "Mass": delivery.mass_t,
            "Density_At_15dg": delivery.density_15_t_m3,
            "Sulphur_Content": _SULPHUR_PCT[delivery.fuel],
            "Sustainability": f"DEMO-POS-{step.time:%Y%m%d}" if delivery.fuel == BATCH_FUEL else "",
            "EU_GHG_Intensity": 14.9 if delivery.fuel == BATCH_FUEL else "",
        }
        for step in steps
        for delivery in step.deliveries
    ]
