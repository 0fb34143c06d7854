"""A ship of each kind, and an officer who uses its forms."""

from pathlib import Path
from tempfile import TemporaryDirectory

from django.test import Client

from tests.support.ships import SOURCES, delivery, departure, event, write_ship
from tests.support.stored import IMO, import_folder, person

BOARD = f"/ships/{IMO}/board/"
ENGINES = [SOURCES[0] | {"fuels": ["HFO"]}, SOURCES[1] | {"fuels": ["MGO"]}]
GAS_ENGINES = [SOURCES[0] | {"class": "lng_otto_slow", "fuels": ["LNG"]}, ENGINES[1]]
METERS = [
    {"id": "M1", "source": "ME", "line": "supply", "unit": "m3"},
    {"id": "M2", "source": "AE", "line": "supply", "unit": "kg"},
]
TANK_TABLES = {
    "tanks/1.csv": "Sounding_cm,trim 0,trim 2\n0,0,0\n1000,1000,960\n",
    "tanks/2.csv": "Ullage_cm,Volume_m3\n100,300\n700,0\n",
}
SHIPS = {
    "A": {},
    "B": {
        "plan": {"method": "B"},
        "tanks": [{"id": "T1", "table": "tanks/1.csv"}, {"id": "T2", "table": "tanks/2.csv"}],
    },
    "C": {"plan": {"method": "C"}, "meters": METERS},
    "D": {"plan": {"method": "D"}},
    "LNG": {"type": "lng_carrier", "sources": GAS_ENGINES, "plan": {"method": "A", "boil_off": "ctms"}},
    "ro-pax": {
        "type": "ro_pax_ship",
        "plan": {"cargo": "units", "default_weights_t": {"truck": 30}, "passenger_vehicles_t": {"car": 1.5}},
    },
    "TEU": {"type": "container_ship", "plan": {"cargo": "teu"}},
    "deadweight": {"type": "general_cargo_ship"},
}
EVENTS = ["noon", "departure", "arrival", "event", "bunkering"]
SAILED = [departure("2025-03-01 12:00", "NLRTM", "ESALG", cargo=50000, HFO_ROB=1000, MGO_ROB=200)]
NOON = {
    "Latitude": "49 50 N",
    "Longitude": "2 30 W",
    "Distance": "288",
    "ME_Consumption_HFO": "24",
    "AE_Consumption_MGO": "2",
}
# Twenty days alike, up to 21 March, from which the model knows the ship.
STEADY = [
    *SAILED,
    *(
        event(f"2025-03-{day:02} 12:00", nm=285 + day % 7, ME=23.5 + day % 5 / 4, AE=2 + day % 3 / 20)
        for day in range(2, 22)
    ),
]
BIOFUEL = {
    "log": [SAILED[0] | {"BDN_ROB": 100, "ROB_Fuel_BDN": "BIO-1"}],
    "bunkers": [delivery("2025-02-27 12:00", "FAME", 100, "BIO-1")],
    "ship": {"sources": [ENGINES[0] | {"fuels": ["HFO", "FAME"]}, ENGINES[1]]},
}


def folder(kind="A", ship=None, **tables):
    files = {"files": TANK_TABLES} if kind == "B" else {}
    return {"ship": {"sources": ENGINES} | SHIPS[kind] | (ship or {}), **files, **tables}


def manned_ship(kind="A", **tables):
    """It has left Rotterdam, unless `log` says otherwise. With `log=[]` it has no record at all."""
    settings = folder(kind, **{"log": SAILED} | tables)
    with TemporaryDirectory() as scratch:
        ship, _ = import_folder(
            write_ship(Path(scratch), **{name: content for name, content in settings.items() if content})
        )
    person("officer", ships=[ship])
    return ship


def cells_of(ship, table):
    return [record.cells for record in ship.records.filter(table=table).order_by("id")]


class Officer:
    """Uses the forms as a browser without JavaScript does."""

    def __init__(self, kind="A", **tables):
        self.ship, self.client = manned_ship(kind, **tables), Client()
        self.client.force_login(self.ship.officers.get())

    def form(self, kind):
        return self.client.get(f"{BOARD}{kind}/").context["form"]

    def asked(self, kind):
        return set(self.form(kind).fields)

    def filled(self, kind, when, offset=0, **values):
        form = self.form(kind)
        assert values.keys() <= form.fields.keys()
        shown = {bound.name: bound.value() or _first_choice(bound.field) for bound in form}
        return shown | dict(zip(("date", "time"), when.split(), strict=True)) | {"offset": offset} | values

    def post(self, kind, *args, **values):
        return self.client.post(f"{BOARD}{kind}/", self.filled(kind, *args, **values))

    def send(self, *args, **values):
        answer = self.post(*args, **values)
        assert answer.status_code == 302, answer.context["form"].errors.as_text()

    def refusal(self, *args, **values):
        """The errors by field. Nothing has been saved."""
        before, answer = self.ship.records.count(), self.post(*args, **values)
        assert (answer.status_code, self.ship.records.count()) == (422, before)
        return {name: " ".join(errors) for name, errors in answer.context["form"].errors.items()}

    def figures(self, kind, *args, **values):
        answer = self.client.post(f"{BOARD}{kind}/figures/", self.filled(kind, *args, **values))
        return {title: dict(lines) for title, lines in answer.json()["blocks"]}

    def state(self):
        return self.client.get(f"{BOARD}noon/").context["state"]

    def cells(self, table):
        return cells_of(self.ship, table)


def _first_choice(field):
    return field.choices[0][0] if getattr(field.widget, "input_type", "") == "select" else []
