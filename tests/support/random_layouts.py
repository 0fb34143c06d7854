"""One known ship, written in a layout that a seed draws, and read with the mapping that `mrv map` proposes."""

import io
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta, timezone
from functools import cache
from itertools import groupby, pairwise, zip_longest
from random import Random
from zoneinfo import ZoneInfo

import numpy as np
from django.core.management import call_command
from openpyxl import Workbook

from mrv.errors import InputError
from mrv.records.folder import read_folder
from mrv.report import make_report, reporting_period
from tests.support.saving import saved
from tests.support.ships import PARTICULARS, at, delivery, report_of, write_ship
from tests.support.tanks import table_54b

BURNERS = (("ME", "HFO"), ("AE", "MGO"), ("Boiler", "HFO"))
FUELS = ("HFO", "MGO")
PORTS = {"GBIMM": "Immingham", "NLRTM": "Rotterdam", "ESBIO": "Bilbao", "MACAS": "Casablanca"}
DENSITY_KG_M3 = {"HFO": 968.0, "MGO": 856.0}
TEMPERATURE_C = {"HFO": 85, "MGO": 32}
SISTER = (9074729, "Other Sister")


@dataclass
class Entry:
    time: datetime
    event: str
    origin: str
    destination: str
    ahead_h: int
    distance_nm: float
    cargo_t: float
    burnt_t: dict
    received_t: dict
    hours: float = 0
    stock_t: dict = field(default_factory=dict)

    def of_fuel(self, fuel):
        return sum(tonnes for (_, burnt), tonnes in self.burnt_t.items() if burnt == fuel)


@cache
def known_log():
    """Three voyages, over the end of a month and the start of summer time, with a delivery of each fuel."""
    lines = [
        ("03-25 05:00", "Arrival", "", "GBIMM", 0, 0, 0, (0, 0, 0), {}),
        ("03-26 07:30", "Departure", "GBIMM", "NLRTM", 0, 0, 41250, (0, 3.1, 1.2), {}),
        ("03-27 04:00", "Arrival", "GBIMM", "NLRTM", 1, 205, 41250, (19.6, 1.8, 0.3), {}),
        ("03-29 10:00", "Departure", "NLRTM", "ESBIO", 1, 0, 38400, (0, 6.4, 2.5), {"HFO": 450.5}),
        ("03-30 10:00", "Noon", "NLRTM", "ESBIO", 2, 298, 38400, (24.7, 2.1, 0), {}),
        ("03-31 10:00", "Noon", "NLRTM", "ESBIO", 2, 305.5, 38400, (25.2, 2.2, 0), {}),
        ("03-31 23:15", "Arrival", "NLRTM", "ESBIO", 2, 166, 38400, (12.9, 1.3, 0.4), {}),
        ("04-02 08:00", "Departure", "ESBIO", "MACAS", 2, 0, 12600, (0, 3.9, 1.6), {"MGO": 60.2}),
        ("04-03 11:00", "Noon", "ESBIO", "MACAS", 1, 340, 12600, (26.3, 2.4, 0), {}),
        ("04-04 11:00", "Noon", "ESBIO", "MACAS", 1, 301, 12600, (22.8, 2, 0), {}),
        ("04-05 02:45", "Arrival", "ESBIO", "MACAS", 0, 189, 12600, (14.1, 1.5, 0.2), {}),
    ]
    log, stock_t = [], {"HFO": 812.4, "MGO": 96.5}
    for time, *cells, burnt_t, received_t in lines:
        entry = Entry(
            datetime.fromisoformat(f"2025-{time}"), *cells, dict(zip(BURNERS, burnt_t, strict=True)), received_t
        )
        entry.hours = (entry.time - log[-1].time) / timedelta(hours=1) if log else 0
        entry.stock_t = stock_t = {
            fuel: round(stock_t[fuel] + received_t.get(fuel, 0) - entry.of_fuel(fuel), 3) for fuel in FUELS
        }
        log.append(entry)
    return log


def figures_of(report):
    """Return what must not depend on the layout, in one flat dict."""
    mrv = report.mrv
    figures = {
        f"{key} {part}": value
        for key in ("co2_t", "fuel_t", "transport_work")
        for part, value in mrv[key].items()
        if value
    }
    figures |= {key: mrv[key] for key in ("distance_nm", "time_at_sea_h")}
    departures = report.ledger.stays.departure
    for number, time in enumerate(departures[~np.isnat(departures)]):
        figures[f"hour of departure {number}"] = (time - np.datetime64("2025-03-25")) / np.timedelta64(1, "h")
    return figures


@cache
def known_figures():
    """Return the figures of the ship in our own plain form."""
    log, bunkers = [], []
    for entry in known_log():
        cells = {f"{consumer}_Consumption_{fuel}": tonnes for (consumer, fuel), tonnes in entry.burnt_t.items()}
        cells |= {f"{fuel}_ROB": tonnes for fuel, tonnes in entry.stock_t.items()}
        cells |= {"Voyage_From": entry.origin, "Voyage_To": entry.destination, "Cargo_Mt": entry.cargo_t}
        log.append(at(f"{entry.time:%F %R}", Event=entry.event, Distance=entry.distance_nm, **cells))
        for fuel, tonnes in entry.received_t.items():
            bunkers.append(delivery(f"{entry.time - timedelta(hours=1):%F %R}", fuel, tonnes))
    return figures_of(report_of(log=log, bunkers=bunkers))


WORDS = {
    "date": ["Date", "Report date", "DATE", "Day"],
    "time": ["Time", "Report time", "TIME"],
    "moment": ["Date/Time", "Report time", "Timestamp", "Date and time"],
    "event": ["Event", "Report type", "Type of report", "Report"],
    "from": ["From", "From port", "Last port", "Departure port"],
    "to": ["To", "To port", "Next port", "Destination"],
    "distance": ["Distance", "Distance (nm)", "Obs. distance", "Miles run", "Distance sailed [NM]"],
    "cargo": ["Cargo (MT)", "Cargo on board", "Cargo quantity (t)", "Cargo carried"],
    "hours": ["Hours since last report", "Elapsed time (h)", "Time since previous report"],
    "ME": ["ME", "M/E", "Main engine", "Main Eng."],
    "AE": ["AE", "A/E", "Aux engines", "D/G", "Generators"],
    "Boiler": ["Boiler", "Aux boiler", "BLR"],
    "HFO": ["HFO", "HSFO", "IFO 380", "H.F.O."],
    "MGO": ["MGO", "LSMGO", "Gas oil"],
    "burnt": ["", "cons", "consumption", "consumed"],
    "all burnt": ["Consumption", "Consumed", "Fuel used"],
    "tonnes": ["", "(MT)", "(t)", "[mt]"],
    "stock": ["ROB", "R.O.B.", "Remaining on board"],
    "received": ["Received", "Bunkered", "Bunkers received"],
    "fuel": ["Fuel type", "Fuel", "Grade", "Fuel grade"],
    "consumer": ["Consumer", "Equipment", "Machinery"],
    "Arrival": ["Arrival", "ARR", "Arrival report"],
    "Departure": ["Departure", "DEP", "Departure report"],
    "Noon": ["Noon", "Noon report", "NOON AT SEA"],
    "imo": ["IMO", "IMO number", "IMO No."],
    "name": ["Vessel", "Ship", "Vessel name"],
    "offset": ["UTC offset", "Offset", "Time zone (UTC+/-)"],
    "ZD": ["ZD", "Zone description", "Z.D."],
    "zone": ["Time zone", "TZ", "Zone"],
    "local": ["(LT)", "LT", "(local)", "(ship's time)"],
    "UTC": ["", "(UTC)", "UTC", "(GMT)"],
}
SHAPES = ["row per report"] * 4 + ["row per fuel", "row per consumer", "row per both", "row per voyage", "form"]
ZONES = ["UTC"] * 4 + ["offsets", "ZD", "zone cells", "zone names", "in the head", "in the title", "in the cell"]
AMOUNTS = ["t"] * 4 + ["kg", "t/day", "kg/h", "l/h", "m3", "m3 hot", "unit in cell", "mixed units", "brackets"]
# For each doubt that a draw may have, these are the words of which its question or refusal must have one.
DOUBTS = {"no zone": ("time_zone",), "no density": ("density",)}


class Draw:
    """The choices of one seed. A row is a dict of cells, by the upper and the lower part of their heads."""

    def __init__(self, seed):
        self.random = random = Random(seed)
        self.words = {key: random.choice(choices) for key, choices in WORDS.items()}
        self.shape, self.zone, self.amount = random.choice(SHAPES), random.choice(ZONES), random.choice(AMOUNTS)
        self.doubt = random.choice([""] * 18 + list(DOUBTS))
        if self.doubt == "no zone":
            self.zone = "unnamed"
        elif self.doubt:
            self.amount = "m3"
        self.is_workbook = random.random() < 0.5
        self.has_commas = not self.is_workbook and random.random() < 0.3
        self.dates = random.choice(["%Y-%m-%d", "%d.%m.%Y", "%d/%m/%Y", "%d-%b-%Y", "%m/%d/%Y"])
        self.has_one_clock_column = self.zone == "in the cell" or random.random() < 0.3
        self.names_ports = random.random() < 0.3
        self.ships = random.choice(["", "", "", "imo", "name"])
        extras = ["stock", "two header rows", "on its side", "sheet per month", "totals", "merged", "title"]
        self.extras = {extra for extra in extras if random.random() < 0.25}
        self._drop_what_cannot_be_together()

    def _drop_what_cannot_be_together(self):
        if self.shape == "form":
            self.extras &= {"stock", "title"}
            self.ships, self.dates = "", with_named_month(self.dates)
        if self.shape in ("row per consumer", "row per voyage"):
            self.extras.discard("stock")
        if self.shape == "row per voyage" and self.amount in ("t/day", "kg/h", "l/h"):
            self.amount = "kg"
        if not self.is_workbook or self.shape == "row per voyage":
            self.extras -= {"merged", "sheet per month"}
        if "on its side" in self.extras:
            self.extras -= {"two header rows", "merged", "totals", "title"}
            self.zone = self.zone.replace("in the title", "in the head")
        if "sheet per month" in self.extras:
            self.dates = with_named_month(self.dates)

    def __str__(self):
        file = "workbook" if self.is_workbook else "CSV"
        choices = [self.shape, f"times {self.zone}", f"fuel {self.amount}", file, self.doubt, *sorted(self.extras)]
        return ", ".join(filter(None, [*choices, self.ships and f"ships by {self.ships}"]))

    def number(self, value, *, as_text=False):
        value = round(value, 5)
        if self.is_workbook and not as_text:
            return value
        text = f"{value:.12g}"
        return text.replace(".", ",") if self.has_commas else text

    def clock(self, entry, prefix=""):
        words = self.words
        zone = timezone(timedelta(hours=entry.ahead_h))
        suffix, cells = words["local"], {}
        if self.zone == "UTC":
            zone, suffix = UTC, words["UTC"]
        elif self.zone == "offsets":
            cells[prefix, words["offset"]] = f"{entry.ahead_h:+}"
        elif self.zone == "ZD":
            cells[prefix, words["ZD"]] = -entry.ahead_h
        elif self.zone == "zone cells":
            cells[prefix, words["zone"]] = f"UTC{entry.ahead_h:+}"
        elif self.zone == "zone names":
            zone = ZoneInfo("Europe/London" if entry.ahead_h == 0 else "Europe/Amsterdam")
            cells[prefix, words["zone"]] = zone.key
        elif self.zone == "in the head":
            zone, suffix = timezone(timedelta(hours=5.5)), "(UTC+05:30)"
        elif self.zone == "in the title":
            zone, suffix = ZoneInfo("Europe/Athens"), ""
        local = entry.time.replace(tzinfo=UTC).astimezone(zone)
        is_typed = self.is_workbook and self.dates == "%Y-%m-%d"
        if self.zone == "in the cell":
            return {(prefix, words["moment"]): local.isoformat()}
        if self.has_one_clock_column:
            moment = local.replace(tzinfo=None) if is_typed else f"{local:{self.dates} %H:%M}"
            return {(prefix, f"{'time' if prefix else words['moment']} {suffix}"): moment} | cells
        day, time = (local.date(), local.time()) if is_typed else (f"{local:{self.dates}}", f"{local:%H:%M}")
        date_head, time_head = ("date", "time") if prefix else (words["date"], words["time"])
        return {(prefix, date_head): day, (prefix, f"{time_head} {suffix}"): time} | cells

    def burnt(self, upper, lower, tonnes, fuel, hours):
        """Return the cell of fuel burnt, in this draw's notation."""
        density = DENSITY_KG_M3[fuel] / 1000
        per_h = tonnes / hours if hours else 0
        hot_density = density * table_54b(DENSITY_KG_M3[fuel], TEMPERATURE_C[fuel])
        in_kg = self.amount == "mixed units" and tonnes < 3
        unit, cell = {
            "t": (self.words["tonnes"], self.number(tonnes)),
            "kg": ("(kg)", self.number(tonnes * 1000)),
            "t/day": ("(t/day)", self.number(per_h * 24)),
            "kg/h": ("(kg/h)", self.number(per_h * 1000)),
            "l/h": ("(l/h)", self.number(per_h * 1000 / density)),
            "m3": ("(m3)", self.number(tonnes / density)),
            "m3 hot": ("(m³)", self.number(tonnes / hot_density)),
            "brackets": (self.words["tonnes"], f"({self.number(tonnes, as_text=True)})" if tonnes else 0),
        }.get(
            self.amount,
            ("", f"{self.number(tonnes * 1000 if in_kg else tonnes, as_text=True)} {'kg' if in_kg else 'mt'}"),
        )
        return {(upper, f"{lower} {unit}"): cell}

    def properties(self, fuel, *, is_named=True):
        """Return the cells that turn this fuel's volumes into tonnes."""
        name, cells = self.words[fuel] if is_named else "", {}
        if self.amount in ("l/h", "m3", "m3 hot") and self.doubt != "no density":
            cells[name, "density @15C" if self.amount == "m3 hot" else "density"] = self.number(DENSITY_KG_M3[fuel])
        if self.amount == "m3 hot":
            cells[name, "temp (°C)"] = TEMPERATURE_C[fuel]
        return cells

    def stock(self, entry, fuel, *, is_named=True):
        if "stock" not in self.extras:
            return {}
        words, received_t = self.words, entry.received_t.get(fuel)
        cells = {"stock": self.number(entry.stock_t[fuel]), "received": received_t and self.number(received_t)}
        return {(words[key], f"{words[fuel] if is_named else ''} {words['tonnes']}"): cells[key] for key in cells}

    def port(self, code):
        return PORTS.get(code) if self.names_ports else code

    def rows_of(self, entry):
        """Return the rows of one report: the cells that they share, and each one's own."""
        words = self.words
        shared = self.clock(entry) | {
            ("", words["event"]): words[entry.event],
            ("", words["from"]): self.port(entry.origin),
            ("", words["to"]): self.port(entry.destination),
            ("", words["distance"]): self.number(entry.distance_nm),
            ("", words["cargo"]): self.number(entry.cargo_t),
        }
        if "/" in self.amount:
            shared["", words["hours"]] = self.number(entry.hours)
        parts = defaultdict(dict)
        for (consumer, fuel), tonnes in entry.burnt_t.items():
            names, upper, lower = {}, words[consumer], f"{words[fuel]} {words['burnt']}"
            if self.shape == "row per fuel":
                names, upper, lower = {"fuel": fuel}, words[consumer], words["burnt"] or "cons"
            elif self.shape == "row per consumer":
                names, upper = {"consumer": consumer}, ""
            elif self.shape == "row per both":
                names, upper, lower = {"consumer": consumer, "fuel": fuel}, "", words["all burnt"]
            cells = parts[tuple(names.values())]
            cells |= {("", words[key]): words[name] for key, name in names.items()}
            cells |= self.burnt(upper, lower, tonnes, fuel, entry.hours)
        for fuel in FUELS:
            of_fuel = [cells for names, cells in parts.items() if fuel in names]
            for cells in of_fuel or parts.values():
                cells |= self.properties(fuel, is_named=not of_fuel)
            (of_fuel or list(parts.values()))[0].update(self.stock(entry, fuel, is_named=not of_fuel))
        return shared, list(parts.values())

    def voyage_rows(self):
        log, words = known_log(), self.words
        calls = [number for number, entry in enumerate(log) if entry.event == "Arrival"]
        for before, last in pairwise(calls):
            left, passage = log[before + 1], log[before + 2 : last + 1]
            cells = {("", words["from"]): self.port(left.origin)} | self.clock(left, "Departure")
            cells |= {("", words["to"]): self.port(left.destination)} | self.clock(log[last], "Arrival")
            cells["", words["distance"]] = self.number(sum(entry.distance_nm for entry in passage))
            cells["", words["cargo"]] = self.number(left.cargo_t)
            for place, entries in (("At departure berth", [left]), ("At sea", passage)):
                for fuel in FUELS:
                    tonnes = sum(entry.of_fuel(fuel) for entry in entries)
                    cells |= self.burnt(place, f"{words[fuel]} {words['burnt'] or 'used'}", tonnes, fuel, 0)
            yield log[last], cells | self.properties("HFO") | self.properties("MGO"), [{}]

    def reports(self):
        """Yield each report's entry, shared cells and rows. Another ship's reports may stand between them."""
        if self.shape == "row per voyage":
            reports = list(self.voyage_rows())
        else:
            reports = [(entry, *self.rows_of(entry)) for entry in known_log()]
        for number, (entry, shared, parts) in enumerate(reports):
            if not self.ships:
                yield entry, shared, parts
                continue
            head = "", self.words[self.ships]
            yield entry, {head: PARTICULARS[self.ships]} | shared, parts
            yield entry, {head: SISTER[self.ships == "name"]} | shared, reports[number - 1][2]

    def titles(self):
        titles = [["Acme Shipping: daily performance"], []] if "title" in self.extras else []
        return [*titles, ["All times are Europe/Athens"]] if self.zone == "in the title" else titles

    def table(self, reports):
        """Return a sheet's rows, and its merged ranges."""
        heads = list(dict.fromkeys(head for _, shared, parts in reports for part in parts for head in shared | part))
        rows, merges = self.titles(), []
        if "two header rows" in self.extras and any(upper for upper, _ in heads):
            uppers = []
            for upper, group in groupby(heads, lambda head: head[0]):
                width = len(list(group))
                if upper and width > 1:
                    merges.append((len(rows) + 1, len(uppers) + 1, len(rows) + 1, len(uppers) + width))
                uppers += [upper] + [""] * (width - 1)
            lowers = [" ".join(lower.split()) for _, lower in heads]
            # A head of one part stands in the upper row.
            rows.append([upper if head[0] else lower for head, upper, lower in zip(heads, uppers, lowers, strict=True)])
            rows.append([lower if head[0] else "" for head, lower in zip(heads, lowers, strict=True)])
        else:
            rows.append([label(head) for head in heads])
        for _, month in groupby(reports, lambda report: report[0].time.month):
            distance_nm = 0
            for entry, shared, parts in month:
                is_merged = "merged" in self.extras and len(parts) > 1
                if is_merged:
                    first = len(rows) + 1
                    merges += [(first, column, first + len(parts) - 1, column) for column in range(1, len(shared) + 1)]
                for number, part in enumerate(parts):
                    cells = part if is_merged and number else shared | part
                    rows.append([cells.get(head) for head in heads])
                distance_nm += entry.distance_nm
            if "totals" in self.extras:
                sums = {heads[0]: "Total", ("", self.words["distance"]): self.number(distance_nm)}
                rows.append([sums.get(head) for head in heads])
        if "on its side" in self.extras:
            rows = [list(row) for row in zip_longest(*rows)]
        return rows, merges

    def files(self):
        reports = list(self.reports())
        if self.shape == "form":
            files = {}
            for number, (_, shared, (part,)) in enumerate(reports, start=1):
                rows = self.titles() + [[label(head), cell] for head, cell in (shared | part).items()]
                files |= self.file(f"report {number:02}", {"Report": (rows, [])})
            return files
        if "sheet per month" in self.extras:
            months = groupby(reports, lambda report: f"{report[0].time:%B}")
            return self.file("export", {month: self.table(list(group)) for month, group in months})
        return self.file("export", {"Log": self.table(reports)})

    def file(self, name, sheets):
        if not self.is_workbook:
            ((rows, _),) = sheets.values()
            return {f"{name}.csv": saved(rows, ";" if self.has_commas else ",")}
        book, content = Workbook(), io.BytesIO()
        book.remove(book.active)
        for title, (rows, merges) in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append([None if cell == "" else cell for cell in row])
            for first_row, first_column, last_row, last_column in merges:
                sheet.merge_cells(None, first_row, first_column, last_row, last_column)
        book.save(content)
        return {f"{name}.xlsx": content.getvalue()}


def label(head):
    return " ".join(" ".join(head).split())


def with_named_month(dates):
    """Return a form of dates that a sheet of a few days can settle by itself."""
    return dates if dates == "%Y-%m-%d" else "%d-%b-%Y"


def run_map(folder, names):
    """Save what `mrv map` proposes as the folder's files.toml, and return what it says besides."""
    proposal, questions = io.StringIO(), io.StringIO()
    with suppress(SystemExit):
        call_command("map", *(str(folder / name) for name in names), stdout=proposal, stderr=questions)
    (folder / "files.toml").write_text(proposal.getvalue(), encoding="utf-8")
    return questions.getvalue()


def outcome_of(draw, folder):
    """Return "same", "refused" or "wrong", and the words that go with that."""
    files = draw.files()
    write_ship(folder, files=files)
    questions = run_map(folder, files)
    try:
        report = make_report(read_folder(folder), reporting_period(2025), with_checks=False)
    except InputError as error:
        words = f"{error}\n{questions}"
        names_its_place = all(fault.file and fault.cause for fault in error.faults)
        names_the_doubt = not draw.doubt or any(word in words for word in DOUBTS[draw.doubt])
        return "refused" if names_its_place and names_the_doubt else "wrong", words
    figures, expected = figures_of(report), known_figures()
    differences = []
    for key in sorted({*figures, *expected}):
        value, right = figures.get(key), expected.get(key)
        if value is None or right is None or abs(value - right) > 1e-4 * abs(right):
            differences.append(f"{key} is {value}, not {right}")
    return "wrong" if differences else "same", f"{'; '.join(differences)}\n{questions}"
