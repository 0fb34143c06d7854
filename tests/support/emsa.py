"""Invented lines of EMSA's publication."""

HEADS = {
    "imo": "IMO Number",
    "name": "Name",
    "type": "Ship type",
    "period": "Reporting Period",
    "efficiency": "Technical efficiency",
    "fuel": "Total fuel consumption [m tonnes]",
    "co2": "Total CO₂ emissions [m tonnes]",
    "hours": "Annual Total time spent at sea [hours]",
    "fuel_nm": "Annual average Fuel consumption per distance [kg / n mile]",
    "co2_nm": "CO₂ emissions per distance [kg CO₂ / n mile]",
    "work": "CO₂ emissions per transport work (mass) [g CO₂ / m tonnes · n miles]",
}


def line(number=0, **cells):
    usual = {"imo": 9000000 + number, "name": "NA", "type": "Bulk carrier", "period": 2025, "fuel": 100, "co2": 311.4}
    usual |= {"efficiency": "EIV (4.5 gCO₂/t·nm)", "hours": 100, "fuel_nm": 100, "co2_nm": 300 + number, "work": 6}
    return {HEADS.get(name, name): cell for name, cell in (usual | cells).items() if cell is not None}


def fleet(**cells):
    return [line(number, **cells) for number in range(21)]
