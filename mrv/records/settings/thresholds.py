"""Where each check draws its line: `[checks]` in ship.toml."""

from mrv.records.settings.base import NotNegative, Positive
from mrv.records.settings.record_thresholds import RecordThresholds, threshold


class Thresholds(RecordThresholds):
    band_widths: Positive = threshold(
        2.5, "A row is judged wrong this many times as far out as the edge of its 90 % band"
    )
    main_engine_pct: Positive = threshold(
        12, "The least difference from the model that is a finding, for the main engine"
    )
    generators_pct: Positive = threshold(
        50, "The least difference from the model that is a finding, for the generators"
    )
    boilers_pct: Positive = threshold(150, "The least difference from the model that is a finding, for the boilers")
    distance_pct: Positive = threshold(12, "The least difference between distance and propeller that is a finding")
    least_fuel_t: NotNegative = threshold(1, "A smaller difference in fuel is never a finding")
    systematic_pct: Positive = threshold(10, "A lasting change in the main engine's fuel that is a finding")
    stock_error_pct: NotNegative = threshold(0.5, "The error of a stocktake, as a share of the stock")
    log_error_pct: NotNegative = threshold(5, "The error of the log's consumption between two stocktakes")
    drift_pct: Positive = threshold(2, "A difference between stock and log, over a year, that is a finding")
    delivery_pct: Positive = threshold(1, "A difference between a note and the ship's own figure that is a finding")
