"""Throw-away PostgreSQL and Redis servers on loopback, for the tests and the benchmarks.

`python -m scripts.services ARGUMENTS` runs pytest with its database on PostgreSQL.
"""

import os
import secrets
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, Self

PATIENCE_S = 120


class NotInstalledError(Exception):
    pass


def program(name: str) -> Path:
    places = [os.environ["PATH"], "/usr/sbin"]
    places += sorted(map(str, Path("/usr/lib/postgresql").glob("*/bin")), reverse=True)
    if path := shutil.which(name, path=os.pathsep.join(places)):
        return Path(path)
    raise NotInstalledError(f"{name} is not installed; `make services` installs it")


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def until(condition: Callable[[], Any], what: str = "it") -> Any:
    """The condition's first true value."""
    end = time.monotonic() + PATIENCE_S
    while not (value := condition()):
        if time.monotonic() > end:
            raise TimeoutError(f"gave up waiting for {what}")
        time.sleep(0.1)
    return value


class PostgreSQL:
    def __init__(self, *, is_durable: bool = True) -> None:
        self.bin, self.port, self.password = program("initdb").resolve().parent, free_port(), secrets.token_hex()
        self.user = "nobody" if os.geteuid() == 0 else None  # it refuses to run as root
        self.options = f"-h 127.0.0.1 -p {self.port} -k ''" + " -F" * (not is_durable)

    def __enter__(self) -> Self:
        # Root's own folder for temporary files may be closed to that user.
        self.folder = Path(tempfile.mkdtemp(prefix="mrv-pg-", dir="/tmp" if self.user else None))
        (self.folder / "password").write_text(self.password)
        for path in (self.folder, self.folder / "password") if self.user else ():
            shutil.chown(path, self.user or "")
        self._run("initdb", "-U", "mrv", "-A", "md5", "--pwfile=password", "-E", "UTF8", "--locale=C.UTF-8", "-N")
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()
        shutil.rmtree(self.folder)

    def _run(self, name: str, *arguments: str, check: bool = True) -> None:
        command = [str(self.bin / name), "-D", "data", *arguments]
        subprocess.run(command, cwd=self.folder, user=self.user, check=check, stdout=subprocess.DEVNULL)

    def start(self) -> None:
        self._run("pg_ctl", "-w", "-l", "log", "-o", self.options, "start")

    def stop(self) -> None:
        """With no checkpoint, as in a crash."""
        self._run("pg_ctl", "-w", "-m", "immediate", "stop", check=False)

    def url(self, name: str = "postgres") -> str:
        return f"postgres://mrv:{self.password}@127.0.0.1:{self.port}/{name}"

    def new_database(self, like: str | None = None) -> str:
        import psycopg

        name, template = f"mrv_{secrets.token_hex(4)}", like.rpartition("/")[2] if like else "template1"
        with psycopg.connect(self.url(), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name} TEMPLATE {template}")
            connection.execute("CHECKPOINT")  # or a crash would set the copied sequences back
        return self.url(name)


class Redis:
    """It keeps nothing, so each stop loses the queue."""

    def __init__(self) -> None:
        self.program, self.port, self.password = program("redis-server"), free_port(), secrets.token_hex()
        self.url = f"redis://:{self.password}@127.0.0.1:{self.port}/0"

    def __enter__(self) -> Self:
        self.folder = tempfile.TemporaryDirectory(prefix="mrv-redis-")
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()
        self.folder.cleanup()

    def start(self) -> None:
        options = ["--bind", "127.0.0.1", "--port", str(self.port), "--save", "", "--requirepass", self.password]
        self.process = subprocess.Popen([self.program, *options], cwd=self.folder.name, stdout=subprocess.DEVNULL)
        until(self._listens, "Redis")

    def _listens(self) -> bool:
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()


if __name__ == "__main__":
    with PostgreSQL(is_durable=False) as server:
        environment = os.environ | {"MRV_TEST_DATABASE_URL": server.url()}
        sys.exit(subprocess.run([sys.executable, "-m", "pytest", *sys.argv[1:]], env=environment).returncode)
