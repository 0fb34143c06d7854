"""What the settings of ship.toml are called on a page."""

from mrv.regimes.cii.claims import NAMES as CII_CORRECTIONS
from mrv.wording import words

_UNITS = {
    "_t_m3": "t/m³",
    "_kg_kmol": "kg/kmol",
    "_kg_m3": "kg/m³",
    "_m3": "m³",
    "_m2": "m²",
    "_g_kwh": "g/kWh",
    "_kw": "kW",
    "_kn": "kn",
    "_cm": "cm",
    "_pct": "%",
    "_m": "m",
    "_t": "t",
    "_h": "h",
    "_nm": "nm",
    "_c": "°C",
}
_LABELS = {
    "id": "Name",
    "imo": "IMO number",
    "imo_number": "IMO company number",
    "email": "E-mail",
    "sfoc_g_kwh": "SFOC (g/kWh)",
    "installed": "Year installed",
    "description": "Make, type and specification",
    "gauge": "Gauging equipment",
    "maintenance": "Maintenance and calibration",
    "country": "Country of registration",
    "nature": "Acts as",
    "class_society": "Classification society",
    "built": "Year built",
    "eedi": "EEDI",
    "eexi": "EEXI",
    "eiv": "Documented EIV",
    "lpp_m": "Length between perpendiculars (m)",
    "draught_m": "Summer draught (m)",
    "rollover": "Counter rolls over at",
    "calibrated": "Calibrated on",
    "per_voyage_exemption": "Exempt from monitoring each voyage, Article 9(2)",
    "density": "Density from",
    "backup_method": "Back-up method",
    "boil_off": "Boil-off measured by",
    "boil_off_in_port": "Boil-off in port is taken from",
    "cargo": "Cargo counted as",
    "second_cargo": "Voluntary second measure",
    "ropax_split": "Ro-pax split by",
    "factors": "Certified factors",
    "claim_ice_class": "Claim the EU ETS ice-class rebate",
    "claim_uk_eligible_fuel": "Claim zero CO₂ for certified fuel in the UK ETS",
    "uk_ets_exclusion": "Reason for exemption from the UK ETS",
    "fueleu_allocation": "FuelEU allocation",
    "fueleu_rfnbo_reward": "Claim the FuelEU reward for RFNBOs",
    "fueleu_ice": "Claim the FuelEU deductions for ice",
    "fueleu_wind_power_kw": "Effective wind power (kW)",
    "fueleu_propulsion_power_kw": "Propulsion power (kW)",
    "ship_type": "Ship type under Annex VI",
    "high_speed_craft": "High-speed craft (SOLAS chapter X)",
    "early_dcs_detail": "The flag asks for the detailed data set from 2025",
    "cii_corrections": "Corrections claimed",
    "generator_stroke": "Generator engines",
    "generator_sfoc_g_kwh": "Generators' SFOC (g/kWh)",
    "f_i": "Ice-class capacity factor f_i",
    "f_c": "Chemical tanker's factor f_c",
    "f_ivse": "Self-unloader's factor f_iVSE",
    "cii_ratings": "Verified ratings of earlier years",
    "eeoi_cargo": "Cargo counted as",
    "eeoi_rolling_voyages": "Voyages in the rolling value",
    "trim_positive": "In the tank table, positive trim is by the",
    "list_positive": "In the tank table, positive list is to",
    "excluded_as": "Reason for exclusion from EU MRV",
    "exempt_as": "Reason for exemption",
    "mass_basis": "Mass is stated in",
    "line": "Fuel line",
    # These are thresholds of the checks.
    "longest_interval_h": "Longest time between reports (h)",
    "clock_h": "Hours against the clock (h)",
    "daily_interval_h": "Longest time not covered (h)",
    "stray_days": "Days from all other reports",
    "logged_speed_pct": "Distance against speed (%)",
    "position_pct": "Distance against positions (%)",
    "route_short_pct": "Shorter than the sea route (%)",
    "route_long_pct": "Longer than the sea route (%)",
    "route_slack_nm": "Extra margin on the sea route (nm)",
    "moored_nm": "Distance while moored (nm)",
    "cargo_draught_pct": "Cargo against draught (%)",
    "laden_pct": "Counts as laden from (%)",
    "ballast_pct": "Ballast in a laden ship (%)",
    "stuck_h": "Meter stands still (h)",
    "calibration_months": "Calibration lasts (months)",
    "meters_pct": "Meters against soundings (%)",
    "least_boil_off_pct": "Least boil-off (%)",
    "most_boil_off_pct": "Most boil-off (%)",
    "habit_count": "Repeated mistake (times)",
    "habit_pct": "Repeated mistake (% of rows)",
    "band_widths": "Fuel against the model (band widths)",
    "systematic_pct": "Lasting change in fuel (%)",
    "drift_pct": "Stock against log in a year (%)",
    "delivery_pct": "Delivery note against ship's figure (%)",
}
# The title of the group that begins with each of these.
GROUPS = {
    "density": "Density",
    "boil_off": "Boil-off gas",
    "fueleu_allocation": "Other regimes, without effect on the MRV report",
    "default_weights_t": "For cargo counted by units",
    "ropax_split": "For a ro-pax ship",
    "eedi": "Technical efficiency",
    "net_tonnage": "DCS",
    "cii_corrections": "CII",
    "eeoi_cargo": "EEOI",
}
HELP = {
    "ship_type": "Only if the energy efficiency certificate gives a different type from the particulars.",
    "cii_ratings": 'One line for each year: 2024 = "C".',
    "power_kw": "The total of all the engines in this entry.",
    "fueleu_wind_power_kw": "For the FuelEU reward for wind-assisted propulsion.",
    "fueleu_propulsion_power_kw": "As in the EEDI or EEXI technical file. Needed only with wind power.",
    "reference_speed_kn": "At 75 % of main-engine power.",
    "fuels": "The forms on board ask for these fuels. If you tick none, they ask for the fuels in the records.",
    "measured_gases": "These gases are measured in the exhaust, and not calculated with a factor.",
    "calibrated": "Dates such as 2025-03-01, separated by commas.",
    "reference_height_cm": "Needed to turn an ullage into a sounding.",
    "uncertainty_pct": "One line for each method: A = 5, or B = { gauging = 3, density = 1 }.",
    "standard_density_t_m3": "One line for each fuel: HFO = 0.96.",
    "default_weights_t": "One line for each kind: trailer = 24.",
    "passenger_vehicles_t": "One line for each kind: car = 1.5.",
    "stowage": "One line for each kind: trailer = { area_m2 = 42, height_m = 4.5 }.",
    "factors": 'One line for each certificate: { fuel = "LNG", certificate = "No. 12", slip_pct = 1.7 }.',
}
_CHOICES = {
    "owner_and_ism_company": "Owner and ISM company",
    "ism_company_only": "ISM company only",
    "A": "A: delivery notes and stocktakes",
    "B": "B: tank monitoring",
    "C": "C: flow meters",
    "D": "D: direct measurement",
    "ctms": "Custody transfer surveys",
    "teu": "TEU",
    "sts": "Ship-to-ship voyages",
    "polar_category_a": "Polar Code category A",
    "co2": "CO₂",
    "ch4": "CH₄",
    "n2o": "N₂O",
    "l": "litres",
    "m3": "m³",
    "us_gal": "US gallons",
    "kg": "kg",
    "t": "t",
    "sm3": "Sm³ (15 °C)",
    "nm3": "Nm³ (0 °C)",
}


def setting_label(name: str) -> str:
    for ending, unit in _UNITS.items():
        if name not in _LABELS and name.endswith(ending):
            return f"{words(name.removesuffix(ending))} ({unit})"
    return _LABELS.get(name) or words(name)


def choice_label(value: str, setting: str = "") -> str:
    """Return the label of a choice.

    It depends on the setting: `ice` is a class of engine and a correction of the CII.
    """
    if setting == "cii_corrections" and value in CII_CORRECTIONS:
        return CII_CORRECTIONS[value]
    return _CHOICES.get(value) or words(value)
