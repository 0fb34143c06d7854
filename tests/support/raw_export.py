"""The mapping of a monitoring system's raw export."""

_FUELS = {"HFO": "HFO", "LSHFO": "HFO", "MDO": "MDO", "LSMDO": "MDO", "MGO": "MGO", "LSMGO": "MGO"}
COLUMNS = {
    "DATED": "Date_UTC",
    "TO": "Voyage_To",
    "OPERATION": "Operation",
    "STEAM": "Time_Elapsed_Sailing",
    "OBS DIST": "Distance",
    "CARGOCARRIED": "Cargo_Mt",
    "DRAFT FOR": "Draft_Actual_Fore",
    "DRAFT AFT": "Draft_Actual_Aft",
    **{
        f"{head} {fuel} CONS".replace("BOIL LSHFO", "BOIL SHFO"): f"{consumer}_Consumption_{code}"
        for head, consumer in (("M/E", "ME"), ("D/G", "AE"), ("BOIL", "Boiler"))
        for fuel, code in _FUELS.items()
    },
}
MAPPING = '[[mappings]]\nname = "Daily log"\ntable = "log"\ndates = "day_first"\n[mappings.columns]\n' + "".join(
    f'"{head}" = "{column}"\n' for head, column in COLUMNS.items()
)
