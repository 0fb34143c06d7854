"""An installation of its own for each measurement, with a real server and real workers."""

import json
import os
import re
import shutil
import sqlite3
import subprocess
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import mkdtemp
from typing import Any
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

import pandas as pd

from scripts.services import NotInstalledError, PostgreSQL, until

FIRST_IMO = 9_000_000


def databases() -> Iterator[tuple[str, PostgreSQL | None]]:
    """Yield the name of each kind of database, with its running server if it has one."""
    yield "SQLite", None
    try:
        server = PostgreSQL()
    except NotInstalledError as error:
        print(f"PostgreSQL is left out: {error}.")
        return
    with server:
        yield "PostgreSQL", server


def for_any_ship(sample: Path, copy: Path) -> Path:
    """Copy a ship folder, without the IMO number in its rows."""
    for path in shutil.copytree(sample, copy).glob("*.csv"):
        pd.read_csv(path, dtype=str).drop(columns="IMO", errors="ignore").to_csv(path, index=False)
    return copy


class Installation:
    def __init__(self, scratch: Path, server: PostgreSQL | None, like: "Installation | None" = None) -> None:
        """Make an empty installation, or one with the data of another."""
        self.data = Path(mkdtemp(dir=scratch), "data")
        self.url: str = server.new_database(like.url if like else None) if server else ""
        if like:
            shutil.copytree(like.data, self.data)
        self.variables = dict.fromkeys(("CELERY_BROKER_URL", "MRV_PUBLIC_URL", "EMAIL_URL"), "")
        self.variables |= {"MRV_DATA_DIR": str(self.data), "DATABASE_URL": self.url, "MRV_API_RATE": "0"}

    def fill(self, folder: Path, ships: int = 1) -> "Installation":
        """Store the folder's ship, and copies of it from `FIRST_IMO` on, each with its year's result."""
        command = [sys.executable, "-m", "benchmarks.stored_fleet", str(folder), str(ships)]
        self.headers = json.loads(subprocess.check_output(command, env=os.environ | self.variables))
        return self

    @contextmanager
    def serving(self) -> Iterator["Installation"]:
        with self.running("serve", "--port", "0") as server:
            self.address = re.findall(r"http://\S+/", server.stdout.readline())[0]
            yield self

    @contextmanager
    def running(self, *arguments: str) -> Iterator[Any]:
        command, environment = [sys.executable, "-m", "mrv", *arguments], os.environ | self.variables
        with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as process:
            try:
                yield process
            finally:
                process.terminate()

    def ask(self, path: str, body: object = None) -> bytes:
        data, headers = json.dumps(body).encode() if body else None, self.headers | {"Content-Type": "application/json"}
        try:
            with build_opener(ProxyHandler({})).open(Request(self.address + path, data, headers)) as answer:
                if "sign-in" in answer.url:
                    raise RuntimeError("The benchmark is not signed in.")
                return answer.read()
        except HTTPError as error:
            raise RuntimeError(f"{path} gave {error.code}: {error.read()[:500]!r}") from None

    @contextmanager
    def connected(self) -> Iterator[Any]:
        if self.url:
            import psycopg

            with psycopg.connect(self.url, autocommit=True) as connection:
                yield connection
        else:
            with closing(sqlite3.connect(self.data / "mrv.sqlite3", timeout=60, isolation_level=None)) as sqlite:
                yield sqlite

    def number(self, query: str) -> int:
        with self.connected() as connection:
            return int(connection.execute(query).fetchone()[0] or 0)

    def wait_for_jobs(self) -> None:
        unfinished = "SELECT COUNT(*) FROM fleet_job WHERE state IN ('waiting', 'running')"
        until(lambda: not self.number(unfinished), "the server's jobs")

    def size_bytes(self) -> int:
        """Return the size of the database after a checkpoint, and of the data folder."""
        with self.connected() as connection:
            connection.execute("CHECKPOINT" if self.url else "PRAGMA wal_checkpoint(TRUNCATE)")
        on_server = self.number("SELECT pg_database_size(current_database())") if self.url else 0
        return on_server + sum(path.stat().st_size for path in self.data.rglob("*") if path.is_file())
