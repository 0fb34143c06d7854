from django.apps import AppConfig


class ReportsConfig(AppConfig):
    name = "reports"

    def ready(self) -> None:
        from fleet.models.ships import ship_touched
        from reports.cache.background import ask_for_renewal
        from reports.cache.staleness import keep_untouched_results

        ship_touched.connect(keep_untouched_results)
        ship_touched.connect(ask_for_renewal)
