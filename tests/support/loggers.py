"""Ships whose loggers write many readings, with or without faults, on one voyage of four days."""

from datetime import datetime, timedelta

from tests.support.daily import voyage
from tests.support.meters import SUPPLY, reading
from tests.support.tanks import HFO, folder, sounding

DAYS = 4
DAILY_T = 24
_START = datetime(2025, 3, 1)


def times(count):
    """Return the time of each of `count` even steps, and of the start, with the tonnes burnt until then."""
    minutes = [step * DAYS * 1440 // count for step in range(count + 1)]
    return [(f"{_START + timedelta(minutes=minute):%Y-%m-%d %H:%M}", DAILY_T * minute / 1440) for minute in minutes]


def log():
    return voyage({}, *[{"ME": DAILY_T}] * DAYS)


def logged_meter(count, stray_every=0):
    """Return the folder of a ship on method C. A stray reading is 0."""
    readings = []
    for step, (time, burnt_t) in enumerate(times(count)):
        is_stray = stray_every and step % stray_every == stray_every // 2
        readings.append(reading(time, 0 if is_stray else round(5000 + burnt_t, 4)))
    return {"ship": {"meters": [SUPPLY], "plan": {"method": "C"}}, "log": log(), "meters": readings}


def logged_tank(count):
    """Return the folder of a ship on method B."""
    soundings = [sounding(time, round(900 - burnt_t / HFO, 4)) for time, burnt_t in times(count)]
    return folder(soundings, log=log())
