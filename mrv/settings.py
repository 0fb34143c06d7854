"""Django's settings."""

INSTALLED_APPS = ["reports"]
TIME_ZONE = "UTC"
USE_TZ = True
USE_I18N = False
