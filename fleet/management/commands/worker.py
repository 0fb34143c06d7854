"""`mrv worker`: Celery's worker, with this installation's settings."""

import gc
import sys
from argparse import ArgumentParser
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from celery.signals import task_prerun
from django.conf import settings
from django.db import close_old_connections, connection
from django.utils.module_loading import autodiscover_modules

from fleet.management.base import MrvCommand, at_least_one
from mrv.celery import app
from mrv.processes import cores

_CONNECTION_KEPT_S = 60


def _keep_connections() -> None:
    """Let Django decide when a connection ends. Celery would open one for each job, which costs half a ship's year."""
    connection.settings_dict.update(CONN_MAX_AGE=_CONNECTION_KEPT_S, CONN_HEALTH_CHECKS=True)
    app.conf["CELERY_DB_REUSE_MAX"] = sys.maxsize
    task_prerun.connect(close_old_connections)


class Command(MrvCommand):
    help = "Do the server's long work. It needs the server's variables, CELERY_BROKER_URL among them."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--processes", type=at_least_one, default=cores(), help="default: one for each core")

    def handle(self, *args: Any, **options: Any) -> None:
        if not settings.CELERY_BROKER_URL:
            self.stop("CELERY_BROKER_URL is not set. Without a broker, the server does this work itself.")
        if settings.CELERY_BROKER_URL.startswith("redis") and not find_spec("redis"):
            self.stop("Redis needs its driver: install ship-mrv[redis].")
        _keep_connections()
        # The processes then share these modules, and no search for garbage goes through them.
        autodiscover_modules("jobs")
        import_module(settings.ROOT_URLCONF)
        gc.freeze()
        no_cluster = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
        app.worker_main(
            ["--quiet", "worker", f"--concurrency={options['processes']}", "--loglevel=WARNING", *no_cluster]
        )
