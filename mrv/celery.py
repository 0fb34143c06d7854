"""The Celery application. With a broker, `mrv worker` starts its worker."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "mrv.settings")
app = Celery("mrv", include=["fleet.infrastructure.jobs"])
app.config_from_object("django.conf:settings", namespace="CELERY")
