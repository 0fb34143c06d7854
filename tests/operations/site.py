"""An installation of real processes, used over HTTP and from the command line."""

import json
import os
import re
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import takewhile
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from scripts.services import PATIENCE_S, until
from tests.support.api import RECORDS

ROOT = Path(__file__).parents[2]


class Site:
    def __init__(self, folder, tokens=(), **variables):
        self.folder, self.tokens, self.processes = folder, tokens, []
        folder.mkdir(exist_ok=True)
        self.environment = (
            os.environ
            | {
                "DJANGO_SETTINGS_MODULE": "mrv.settings",
                "MRV_DATA_DIR": str(folder),
                "MRV_STALL_S": "3",
                "MRV_API_RATE": "0",
            }
            | variables
        )
        self.threads = ThreadPoolExecutor(20)

    def python(self, *arguments):
        command = [sys.executable, *map(str, arguments)]
        return subprocess.run(command, env=self.environment, cwd=ROOT, capture_output=True, text=True)

    def run(self, *arguments, status=0):
        done = self.python("-m", "mrv", *arguments)
        assert (done.returncode, "Traceback" in done.stderr) == (status, False), done.stderr
        return done.stdout + done.stderr

    def start(self, *arguments):
        command = [sys.executable, "-m", "tests.operations.trapped", *map(str, arguments)]
        with (self.folder / "log").open("a") as log:
            options = {"stdout": subprocess.PIPE, "stderr": log, "text": True, "start_new_session": True}
            self.processes.append(subprocess.Popen(command, env=self.environment, cwd=ROOT, **options))
        return self.processes[-1]

    def serve(self):
        self.server = self.start("serve", "--port", 0)
        address = re.search(r"http://\S+/", "".join(takewhile(lambda line: "Ctrl+C" not in line, self.server.stdout)))
        assert address, self.log
        self.address = address[0]
        return self

    @property
    def log(self):
        return (self.folder / "log").read_text()

    def kill(self, process):
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()
        process.stdout.close()
        self.processes.remove(process)

    def close(self):
        for process in list(self.processes):
            self.kill(process)
        self.threads.shutdown()

    def trap(self, statement, *, after_commit=False):
        (self.folder / "trap").write_text(json.dumps([statement, after_commit]))

    def caught(self):
        """The id of the process that stands in the trap."""
        path = self.folder / "caught"
        return int(until(lambda: path.exists() and path.read_text(), "the trap"))

    def release(self):
        (self.folder / "caught").unlink()

    def call(self, path, body=None, *, method=None, form=None, key=None, user=0):
        """The status and the answer. The status is None if no answer came."""
        headers = {"Authorization": f"Bearer {self.tokens[user]}"} if self.tokens else {}
        headers |= {"Idempotency-Key": key} if key else {}
        headers["Content-Type"] = MULTIPART_CONTENT if form else "application/json"
        data = encode_multipart(BOUNDARY, form) if form else None if body is None else json.dumps(body).encode()
        address = self.address + (path[1:] if path.startswith("/") else f"api/v1/{path}")
        try:
            answer = build_opener(ProxyHandler({})).open(
                Request(address, data, headers, method=method), timeout=PATIENCE_S
            )
        except HTTPError as refusal:
            answer = refusal
        except OSError:
            return None, None
        with answer:
            content = answer.read()
        return answer.status, json.loads(content) if answer.headers["Content-Type"] == "application/json" else content

    def ok(self, *arguments, **options):
        status, answer = self.call(*arguments, **options)
        assert status in (200, 201, 202), (status, answer, self.log)
        return answer

    def later(self, *arguments, **options):
        return self.threads.submit(self.call, *arguments, **options)

    def ended(self, job):
        def over():
            now = self.call(f"jobs/{job['id']}/")[1]
            return now if now.get("state") in ("done", "failed") else None

        return until(over, job["title"])

    def records(self):
        """Each event report's cells and version, by its day and time."""
        listed = self.ok(f"{RECORDS}?table=log&page_size=200")["results"]
        by_time = {record["time"]: record for record in listed}
        assert len(by_time) == len(listed)
        return by_time
