"""Uploading a company's own sheets through the pages."""

from django.urls import reverse

from tests.support.api import file
from tests.support.stored import IMO
from voyages.models import Upload

SHEET = """Acme Shipping: daily report
Date;Time;Report;From;To;Distance (km);M/E HFO (kg);Main engine HFO;D/G MGO (m3);Cargo;Lat;Master
01/07/2025;08:00;Cast off;Rotterdam;Le Havre roads;0;0;0;0;500;51°57,3'N;=1+1
02/07/2025;01:30;Made fast;Rotterdam;Le Havre roads;463;20500;1,5;2;500;-0,5;<b>
"""
MAPPING = """[[mappings]]
name = "Daily report"
table = "log"
dates = "day_first"
time_zone = "Europe/Amsterdam"
ports = { Rotterdam = "NLRTM", "le havre ROADS" = "FRLEH" }
events = { "Cast off" = "Departure", "Made fast" = "Arrival" }
constants = { Purposes_Of_Call = "CargoOperations" }

[mappings.columns]
Date = "Date_UTC"
Time = "Time_UTC"
Report = "Event"
From = "Voyage_From"
To = "Voyage_To"
"Distance (km)" = { column = "Distance", unit = "km" }
"M/E HFO (kg)" = { column = "ME_Consumption_HFO", unit = "kg" }
"Main engine HFO" = "ME_Consumption_HFO"
"D/G MGO (m3)" = { column = "AE_Consumption_MGO", unit = "m3", density_t_m3 = 0.85 }
Cargo = "Cargo_Mt"
Lat = "Latitude"
"""
FILES = {"daily.csv": SHEET, "files.toml": MAPPING}
DAYS = "Day,Miles,Fuel\n2025-01-02,30,3\n2025-01-01,20,2\n2025-01-01,10,1\n"
BY_DAY = 'mappings = [{table = "log", columns = {Day = "Date_UTC", Miles = "Distance", Fuel = "ME_Consumption_HFO"}}]'


def uploaded(client, text):
    client.post(reverse("ship-files", args=[IMO]), {"files": file("daily.csv", text.encode())})
    return client.get(Upload.objects.first().get_absolute_url())


def confirm(client):
    client.post(Upload.objects.first().get_absolute_url())
