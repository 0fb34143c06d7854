"""`mrv worker`: Celery's worker, with this installation's settings."""

import gc
from argparse import ArgumentParser
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from django.conf import settings
from django.utils.module_loading import autodiscover_modules

from fleet.management.base import MrvCommand, at_least_one
from mrv.celery import app
from mrv.processes import cores


class Command(MrvCommand):
    help = "Do the server's long work. It needs the server's variables, CELERY_BROKER_URL among them."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--processes", type=at_least_one, default=cores(), help="default: one for each core")

    def handle(self, *args: Any, **options: Any) -> None:
        if not settings.CELERY_BROKER_URL:
            self.stop("CELERY_BROKER_URL is not set. Without a broker, the server does this work itself.")
        if settings.CELERY_BROKER_URL.startswith("redis") and not find_spec("redis"):
            self.stop("Redis needs its driver: install ship-mrv[redis].")
        # The processes then share these modules, and no search for garbage goes through them.
        autodiscover_modules("jobs")
        import_module(settings.ROOT_URLCONF)
        gc.freeze()
        no_cluster = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
        app.worker_main(
            ["--quiet", "worker", f"--concurrency={options['processes']}", "--loglevel=WARNING", *no_cluster]
        )
