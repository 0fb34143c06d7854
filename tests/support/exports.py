"""One invented ship's week, as the exports of companies with different habits."""

import csv
import io
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import pairwise

from tests.support.saving import workbook

PORTS = {"NLRTM": "Rotterdam", "ESBIO": "Bilbao", "GBIMM": "Immingham", "DEHAM": "Hamburg"}


@dataclass
class Day:
    time: datetime
    event: str
    origin: str
    destination: str
    distance_nm: float
    cargo_t: float
    main_hfo_t: float
    auxiliary_mgo_t: float
    boiler_mgo_t: float
    hours: float = 0
    hfo_stock_t: float = 0
    mgo_stock_t: float = 0
    distance_so_far_nm: float = 0

    @property
    def mgo_t(self) -> float:
        return round(self.auxiliary_mgo_t + self.boiler_mgo_t, 2)

    @property
    def steaming_h(self) -> float:
        return self.hours if self.distance_nm else 0

    def at(self, form: str, ahead_h: float = 0) -> str:
        return (self.time + timedelta(hours=ahead_h)).strftime(form)

    def named(self, arrival: str, departure: str, noon: str) -> str:
        return {"Arrival": arrival, "Departure": departure, "Noon": noon}[self.event]


def _days() -> list[Day]:
    rows = [
        ("13 06", "Arrival", "GBIMM", "NLRTM", 0, 0, 0, 0, 0),
        ("14 10", "Departure", "NLRTM", "ESBIO", 0, 41000, 0, 3.2, 1.1),
        ("15 11", "Noon", "NLRTM", "ESBIO", 291, 41000, 23.4, 2.4, 0),
        ("16 11", "Noon", "NLRTM", "ESBIO", 284, 41000, 22.1, 2.2, 0.2),
        ("17 04", "Arrival", "NLRTM", "ESBIO", 196, 41000, 15.7, 1.6, 0.3),
        ("18 08", "Departure", "ESBIO", "DEHAM", 0, 30500, 0, 3.6, 1.4),
        ("19 11", "Noon", "ESBIO", "DEHAM", 325, 30500, 24.9, 2.6, 0),
        ("20 11", "Noon", "ESBIO", "DEHAM", 301, 30500, 21.8, 2.4, 0),
        ("21 11", "Noon", "ESBIO", "DEHAM", 297, 30500, 22.6, 2.2, 0.1),
        ("21 20", "Arrival", "ESBIO", "DEHAM", 99, 30500, 7.3, 1.0, 0.2),
        ("22 22", "Departure", "DEHAM", "GBIMM", 0, 0, 0, 3.0, 1.2),
    ]
    days = [Day(datetime.strptime(f"2025-03-{time}", "%Y-%m-%d %H"), *rest) for time, *rest in rows]
    days[0].hfo_stock_t, days[0].mgo_stock_t = 640, 118
    for before, day in pairwise(days):
        day.hours = (day.time - before.time).total_seconds() / 3600
        day.hfo_stock_t = round(before.hfo_stock_t - day.main_hfo_t, 2)
        day.mgo_stock_t = round(before.mgo_stock_t - day.mgo_t, 2)
        day.distance_so_far_nm = before.distance_so_far_nm + day.distance_nm if day.distance_nm else 0
    return days


DAYS = _days()
FUEL_T = {"HFO": sum(day.main_hfo_t for day in DAYS), "MGO": sum(day.mgo_t for day in DAYS)}
DISTANCE_NM = sum(day.distance_nm for day in DAYS)
Columns = dict[str, Callable[[Day], object]]


def rows_of(columns: Columns, days: list[Day] = DAYS) -> list[list[object]]:
    return [list(columns), *([cell(day) for cell in columns.values()] for day in days)]


def text_of_rows(rows: list[list[object]], separator: str = ",") -> str:
    text = io.StringIO()
    if separator == ";":
        rows = [[str(cell).replace(".", ",") if isinstance(cell, float) else cell for cell in row] for row in rows]
    csv.writer(text, delimiter=separator, lineterminator="\n").writerows(rows)
    return text.getvalue()


def export(columns: Columns, separator: str = ",", days: list[Day] = DAYS) -> str:
    return text_of_rows(rows_of(columns, days), separator)


PLAIN: Columns = {
    "Date": lambda day: day.at("%Y-%m-%d"),
    "Time": lambda day: day.at("%H:%M"),
    "Event": lambda day: day.event,
    "From": lambda day: day.origin,
    "To": lambda day: day.destination,
    "Distance": lambda day: day.distance_nm,
    "Cargo (MT)": lambda day: day.cargo_t,
}
FUEL: Columns = {
    "ME HFO": lambda day: day.main_hfo_t,
    "AE MGO": lambda day: day.auxiliary_mgo_t,
    "Boiler MGO": lambda day: day.boiler_mgo_t,
}

_TANKER_POOL: Columns = {
    "Vessel Name": lambda day: "Example",
    "Voy. No.": lambda day: "25-03",
    "Report Date/Time (GMT)": lambda day: day.at("%d-%b-%Y %H:%M"),
    "Report Date/Time (Local)": lambda day: day.at("%d-%b-%Y %H:%M", 1),
    "Report Name": lambda day: day.named("Arrival Notice", "Departure Notice", "Noon Position Report"),
    "Last Port of Call": lambda day: PORTS[day.origin].upper(),
    "Next Port of Call": lambda day: PORTS[day.destination].upper(),
    "ETA Next Port": lambda day: day.at("%d-%b-%Y %H:%M", 50),
    "Distance To Go": lambda day: 1100 - day.distance_so_far_nm,
    "Engine Distance": lambda day: round(day.distance_nm * 1.06),
    "Observed Dist. (NM)": lambda day: day.distance_nm,
    "Steaming Hrs": lambda day: day.steaming_h,
    "B/L Quantity (MT)": lambda day: day.cargo_t,
    "CP Consumption": lambda day: 24,
    "VLSFO Propulsion": lambda day: day.main_hfo_t,
    "LSMGO Generator": lambda day: day.auxiliary_mgo_t,
    "LSMGO Boiler": lambda day: day.boiler_mgo_t,
    "VLSFO BROB": lambda day: day.hfo_stock_t,
    "LSMGO BROB": lambda day: day.mgo_stock_t,
    "FW ROB": lambda day: 210,
}
_GERMAN: Columns = {
    "Datum": lambda day: day.at("%d.%m.%Y"),
    "Uhrzeit (UTC)": lambda day: day.at("%H:%M"),
    "Meldungsart": lambda day: day.named("Ankunft", "Abfahrt", "Mittag"),
    "Abgangshafen": lambda day: PORTS[day.origin],
    "Zielhafen": lambda day: PORTS[day.destination],
    "Distanz (sm)": lambda day: day.distance_nm,
    "Ladung (t)": lambda day: day.cargo_t,
    "Verbrauch Hauptmaschine Schweröl (t)": lambda day: day.main_hfo_t,
    "Verbrauch Hilfsdiesel MGO (t)": lambda day: day.auxiliary_mgo_t,
    "Kesselverbrauch MGO (t)": lambda day: day.boiler_mgo_t,
    "Schmierölverbrauch (l)": lambda day: 180,
}
_DATABASE: Columns = {
    "report_id": lambda day: 90_000 + DAYS.index(day),
    "created_at": lambda day: day.at("%Y-%m-%dT%H:%M:%SZ", 3),
    "report_ts_utc": lambda day: day.at("%Y-%m-%dT%H:%M:%SZ"),
    "report_type_cd": lambda day: day.named("ARR", "DEP", "NOON"),
    "dep_port_unlocode": lambda day: day.origin,
    "arr_port_unlocode": lambda day: day.destination,
    "dist_og_nm": lambda day: day.distance_nm,
    "cargo_wt_mt": lambda day: day.cargo_t,
    "foc_me_hfo_mt": lambda day: day.main_hfo_t,
    "foc_ae1_mgo_mt": lambda day: day.auxiliary_mgo_t / 2,
    "foc_ae2_mgo_mt": lambda day: day.auxiliary_mgo_t / 2,
    "foc_ae_total_mgo_mt": lambda day: day.auxiliary_mgo_t,
    "foc_blr_mgo_mt": lambda day: day.boiler_mgo_t,
    "foc_total_mt": lambda day: round(day.main_hfo_t + day.mgo_t, 2),
    "co2_total_mt": lambda day: round(day.main_hfo_t * 3.114 + day.mgo_t * 3.206, 2),
}
_TYPED_ON_BOARD: Columns = {
    "DATE": lambda day: day.at("%d/%m/%y"),
    "GMT": lambda day: day.at("%H%M"),
    "STATUS": lambda day: day.named("ALL FAST", "CAST OFF", "NOON"),
    "FM": lambda day: PORTS[day.origin].upper(),
    "TO": lambda day: PORTS[day.destination].upper(),
    "DIST. RUN": lambda day: day.distance_nm,
    "TTL DIST": lambda day: day.distance_so_far_nm,
    "CARGO": lambda day: "COAL" if day.cargo_t else "BALLAST",
    "CGO QTY": lambda day: day.cargo_t,
    "M.E. H.F.O. CONSUMTION": lambda day: day.main_hfo_t,
    "GENERATER L.S.M.G.O.": lambda day: day.auxiliary_mgo_t,
    "BOLIER L.S.M.G.O.": lambda day: day.boiler_mgo_t or "NIL",
    "M.E. CYL. OIL": lambda day: 190,
    "R.O.B. H.F.O.": lambda day: day.hfo_stock_t,
    "R.O.B. M.G.O.": lambda day: day.mgo_stock_t,
}
_SPANISH: Columns = {
    "Fecha y hora UTC": lambda day: day.at("%d/%m/%Y %H:%M"),
    "Tipo de parte": lambda day: day.named("Llegada", "Salida", "Mediodía"),
    "Puerto de origen": lambda day: PORTS[day.origin],
    "Puerto de destino": lambda day: PORTS[day.destination],
    "Millas navegadas": lambda day: day.distance_nm,
    "Carga a bordo (t)": lambda day: day.cargo_t,
    "Consumo motor principal IFO 380 (kg)": lambda day: round(day.main_hfo_t * 1000),
    "Consumo auxiliares gasóleo (kg)": lambda day: round(day.auxiliary_mgo_t * 1000),
    "Consumo caldera gasóleo (kg)": lambda day: round(day.boiler_mgo_t * 1000),
}
_FUEL_BY_ROW: Columns = {
    "Period start (UTC)": lambda day: day.at("%Y-%m-%d %H:%M", -day.hours),
    "Period end (UTC)": lambda day: day.at("%Y-%m-%d %H:%M"),
    "Activity": lambda day: day.named("Arrival", "Departure", "Noon at sea"),
    "Origin": lambda day: day.origin,
    "Destination": lambda day: day.destination,
    "Distance travelled [nm]": lambda day: day.distance_nm,
    "Total cargo on board [t]": lambda day: day.cargo_t,
    "Main engine fuel type": lambda day: "VLSFO",
    "Main engine consumption [t]": lambda day: day.main_hfo_t,
    "Aux. engines fuel type": lambda day: "LSMGO",
    "Aux. engines consumption [t]": lambda day: day.auxiliary_mgo_t,
    "Boiler fuel type": lambda day: "LSMGO",
    "Boiler consumption [t]": lambda day: day.boiler_mgo_t,
}
_STOCK_ACCOUNT: Columns = {
    **PLAIN,
    "HSFO Opening": lambda day: round(day.hfo_stock_t + day.main_hfo_t, 2),
    "HSFO Received": lambda day: 0,
    "HSFO Consumed": lambda day: day.main_hfo_t,
    "HSFO Closing": lambda day: day.hfo_stock_t,
    "MGO Opening": lambda day: round(day.mgo_stock_t + day.mgo_t, 2),
    "MGO Received": lambda day: 0,
    "MGO Consumed": lambda day: day.mgo_t,
    "MGO Closing": lambda day: day.mgo_stock_t,
}
_PERFORMANCE: Columns = {
    "ReportDateLT": lambda day: day.at("%m/%d/%Y %I:%M %p", 1),
    "UTCOffset": lambda day: "+01:00",
    "EventType": lambda day: day.named("PortArrival", "PortDeparture", "NoonAtSea"),
    "DeparturePort": lambda day: day.origin,
    "ArrivalPort": lambda day: day.destination,
    "LogDistance": lambda day: round(day.distance_nm * 1.02),
    "GPSDistance": lambda day: day.distance_nm,
    "CargoWeight": lambda day: day.cargo_t,
    "MEFlowmeterReading": lambda day: round(8_400_000 + (640 - day.hfo_stock_t) * 1040),
    "MEConsHFO": lambda day: day.main_hfo_t,
    "MEConsHFOPer24h": lambda day: round(day.main_hfo_t * 24 / (day.hours or 24), 1),
    "MESFOC": lambda day: 174,
    "AEConsMGO": lambda day: day.auxiliary_mgo_t,
    "BoilerConsMGO": lambda day: day.boiler_mgo_t,
    "TotalConsMGO": lambda day: day.mgo_t,
    "HFOSulphur%": lambda day: 0.48,
}


def _with_two_header_rows() -> bytes:
    upper = ["Date", "Time", "Report", "Voyage", "", "Distance", "Cargo", "Consumption (MT)", "", "", "ROB (MT)", ""]
    lower = ["", "UTC", "", "From", "To", "nm", "MT", "M/E HFO", "D/G MGO", "Boiler MGO", "HFO", "MGO"]
    stocks = {"HFO": lambda day: day.hfo_stock_t, "MGO": lambda day: day.mgo_stock_t}
    sheets = {}
    for name, days in (("Voyage 7", DAYS[:5]), ("Voyage 8", DAYS[5:])):
        rows = rows_of(PLAIN | FUEL | stocks, days)[1:]
        sums = [round(sum(row[position] for row in rows), 2) for position in (5, 7, 8, 9)]
        total = ["Total", "", "", "", "", sums[0], "", *sums[1:], "", ""]
        sheets[name] = [["Deck and engine abstract"], [], upper, lower, *rows, total]
    return workbook(**sheets)


def _with_a_row_of_units() -> str:
    columns: Columns = {
        **{head: PLAIN[head] for head in ("Date", "Time", "Event", "From", "To")},
        "Sailed": lambda day: round(day.distance_nm * 1.852, 3),
        "Cargo": lambda day: day.cargo_t,
        "HFO main engine": lambda day: round(day.main_hfo_t * 1000),
        "Gas oil gensets": lambda day: round(day.auxiliary_mgo_t * 1000),
        "Gas oil oil-fired boiler": lambda day: round(day.boiler_mgo_t * 1000),
    }
    header, *rows = rows_of(columns, DAYS[::-1])
    return text_of_rows([header, ["", "", "", "", "", "km", "t", "kg", "kg", "kg"], *rows], "\t")


_CHARTERER: Columns = {
    "Noon Date": lambda day: day.at("%d %b %Y"),
    "Ship's Time": lambda day: day.at("%H:%M", 1),
    "Time Zone": lambda day: "GMT+1",
    "Type": lambda day: day.named("Arrival at berth", "Departure from berth", "Sea noon"),
    "Load Port / From": lambda day: PORTS[day.origin],
    "Disch Port / To": lambda day: PORTS[day.destination],
    "Miles Steamed (24 hrs)": lambda day: day.distance_nm,
    "Miles Remaining": lambda day: 1100 - day.distance_so_far_nm,
    "Cargo Loaded": lambda day: day.cargo_t if day.event == "Departure" else 0,
    "Cargo O/B": lambda day: day.cargo_t,
    "FO Cons - M/E (VLSFO)": lambda day: day.main_hfo_t,
    "DO Cons - A/E (LSMGO)": lambda day: day.auxiliary_mgo_t,
    "DO Cons - Blr (LSMGO)": lambda day: day.boiler_mgo_t,
    "DO Cons - Total (LSMGO)": lambda day: day.mgo_t,
    "Avg. FO Cons/Day": lambda day: 22.8,
}
_FRENCH: Columns = {
    "Date/heure TU": lambda day: day.at("%d/%m/%Y %Hh%M"),
    "Événement": lambda day: day.named("Arrivée", "Départ", "Point de midi"),
    "Port de départ": lambda day: PORTS[day.origin],
    "Port d'arrivée": lambda day: PORTS[day.destination],
    "Distance fond (milles)": lambda day: day.distance_nm,
    "Distance surface (milles)": lambda day: day.distance_nm + 3,
    "Tonnage transporté": lambda day: day.cargo_t,
    "Conso. MP fioul lourd (t)": lambda day: day.main_hfo_t,
    "Conso. GE gazole (t)": lambda day: day.auxiliary_mgo_t,
    "Conso. chaudière gazole (t)": lambda day: day.boiler_mgo_t,
}
_SENSORS: Columns = {
    "Timestamp [UTC]": lambda day: day.at("%Y-%m-%d %H:%M:%S"),
    "Voyage.Event": lambda day: day.event.upper(),
    "Voyage.DeparturePort.Code": lambda day: day.origin,
    "Voyage.ArrivalPort.Code": lambda day: day.destination,
    "Navigation.DistanceOverGround [NM]": lambda day: day.distance_nm,
    "Navigation.DistanceThroughWater [NM]": lambda day: day.distance_nm * 1.03,
    "Cargo.Total [MT]": lambda day: day.cargo_t,
    "Machinery.MainEngine.HFO.Consumed [m3]": lambda day: round(day.main_hfo_t / 0.96, 6),
    "Machinery.HFO.Density [kg/m3]": lambda day: 960,
    "Machinery.AuxEngines.MGO.Consumed [MT]": lambda day: day.auxiliary_mgo_t,
    "Machinery.Boilers.MGO.Consumed [MT]": lambda day: day.boiler_mgo_t,
}
_BY_STATE: Columns = {
    "No.": lambda day: DAYS.index(day) + 1,
    "DATE (UTC)": lambda day: day.at("%Y/%m/%d"),
    "TIME (UTC)": lambda day: day.at("%H:%M"),
    "KIND OF REPORT": lambda day: day.named("ARR. REPORT", "DEP. REPORT", "NOON REPORT"),
    "DEP. PORT": lambda day: day.origin,
    "ARR. PORT": lambda day: day.destination,
    "DIST (OG)": lambda day: day.distance_nm,
    "DIST (LOG)": lambda day: day.distance_nm + 4,
    "HOURS UNDER WAY": lambda day: day.steaming_h,
    "CARGO (M/T)": lambda day: day.cargo_t,
    "M/E C-OIL (M/T)": lambda day: day.main_hfo_t,
    "G/E MGO AT SEA (M/T)": lambda day: day.auxiliary_mgo_t if day.distance_nm else 0,
    "G/E MGO IN PORT (M/T)": lambda day: 0 if day.distance_nm else day.auxiliary_mgo_t,
    "AUX. BLR MGO (M/T)": lambda day: day.boiler_mgo_t,
    "MGO TOTAL (M/T)": lambda day: day.mgo_t,
}

EXPORTS: dict[str, Callable[[], str | bytes]] = {
    "tanker-pool.csv": lambda: export(_TANKER_POOL),
    "german.csv": lambda: export(_GERMAN, ";"),
    "database.csv": lambda: export(_DATABASE),
    "typed-on-board.csv": lambda: export(_TYPED_ON_BOARD),
    "spanish.csv": lambda: export(_SPANISH, ";"),
    "fuel-named-on-each-row.csv": lambda: export(_FUEL_BY_ROW),
    "stock-account.csv": lambda: export(_STOCK_ACCOUNT),
    "performance.csv": lambda: export(_PERFORMANCE),
    "charterer.csv": lambda: export(_CHARTERER),
    "french.csv": lambda: export(_FRENCH, ";"),
    "sensors.csv": lambda: export(_SENSORS),
    "by-state.csv": lambda: export(_BY_STATE),
    "two-header-rows.xlsx": _with_two_header_rows,
    "row-of-units.tsv": _with_a_row_of_units,
}
