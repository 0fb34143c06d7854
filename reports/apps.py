from django.apps import AppConfig


class ReportsConfig(AppConfig):
    name = "reports"

    def ready(self) -> None:
        from fleet.models.ships import ship_touched
        from reports.cache.staleness import ask_for_renewal, keep_untouched_results

        ship_touched.connect(keep_untouched_results)
        ship_touched.connect(ask_for_renewal)
