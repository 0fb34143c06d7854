from django.apps import AppConfig


class FilingConfig(AppConfig):
    name = "filing"

    def ready(self) -> None:
        # Django loads this module before any model may be imported.
        from filing.lookups import StoredFilings
        from reports.submitted import register_filings

        register_filings(StoredFilings())
