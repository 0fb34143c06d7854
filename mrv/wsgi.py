"""The application for any WSGI server."""

import os

from django.core.wsgi import get_wsgi_application
from django.utils.module_loading import import_string

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "mrv.settings")
application = get_wsgi_application()
import_string("fleet.infrastructure.scheduler.start_scheduler")()  # Its models load only after the line above.
