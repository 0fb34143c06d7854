"""Ship-years a minute on PostgreSQL and Redis, with one worker and with two."""

import json
import time
from contextlib import ExitStack
from pathlib import Path

from benchmarks.growth import EU_FLEET
from benchmarks.installation import Installation
from benchmarks.ship_year import YEAR
from benchmarks.timing import show
from scripts.services import NotInstalledError, PostgreSQL, Redis

SHIPS = 200


def measure(scratch: Path, rounds: int) -> None:
    print()
    show(f"{SHIPS} stored ships through Celery", "time, s", "a minute", "14,000, min")
    try:
        with PostgreSQL() as database, Redis() as broker, ExitStack() as stack:
            url = database.new_database()
            site = Installation(stack, scratch / "A", SHIPS, DATABASE_URL=url, CELERY_BROKER_URL=broker.url)
            for workers in (1, 2):
                with site.running("worker", "--processes", str(workers)):
                    _renew_s(site, url, "WHERE id <= 4")  # until the workers have started
                    taken_s = _renew_s(site, url)
                name = f"{workers} worker{'s' * (workers > 1)}"
                show(name, taken_s, round(60 * SHIPS / taken_s), EU_FLEET * taken_s / SHIPS / 60)
    except NotInstalledError as error:
        print(f"Left out: {error}.")


def _renew_s(site: Installation, url: str, which: str = "") -> float:
    import psycopg

    with psycopg.connect(url, autocommit=True) as connection:
        connection.execute(f"UPDATE reports_result SET program = 'an earlier one' {which}")
    began = time.perf_counter()
    job = json.loads(site.ask(f"api/v1/fleet/{YEAR}/totals/"))["job"]
    while job["state"] in ("waiting", "running"):
        time.sleep(0.5)
        job = json.loads(site.ask(f"api/v1/jobs/{job['id']}/"))
    taken_s = time.perf_counter() - began
    with psycopg.connect(url) as connection:
        lacking = "SELECT obstacle FROM reports_result WHERE co2_t IS NULL OR program = 'an earlier one'"
        if failed := connection.execute(lacking).fetchall():
            raise RuntimeError(f"{len(failed)} ships were not calculated: {failed[0][0] or job['step']}")
    return taken_s
