"""Where the checks that need no performance model draw their lines."""

from typing import Any

from pydantic import Field

from mrv.records.settings.base import NotNegative, Positive, Settings


def threshold(default: float, meaning: str) -> Any:
    return Field(default, description=meaning)


class RecordThresholds(Settings):
    longest_interval_h: Positive = threshold(36, "More hours than this between two reports are a gap")
    clock_h: Positive = threshold(0.25, "A row's hours may differ from the clock by this much")
    daily_interval_h: Positive = threshold(26, "More hours than this are a gap if the row does not cover them")
    stray_days: Positive = threshold(20, "A first or last row this many days from all others may have a wrong date")

    top_speed_pct: Positive = threshold(150, "The highest speed over ground, as a share of the reference speed")
    top_speed_kn: Positive = threshold(45, "The highest speed of a ship with no reference speed")
    logged_speed_pct: Positive = threshold(8, "The distance may differ this much from speed over ground times hours")
    current_kn: NotNegative = threshold(3.5, "Speed over ground may differ from speed through water by this much more")
    position_pct: Positive = threshold(5, "The distance may be this much shorter than the way between two positions")
    detour_pct: Positive = threshold(15, "A distance this far above its positions, and the days around it, is too long")
    least_distance_nm: NotNegative = threshold(10, "A smaller difference in distance is never a finding")
    route_short_pct: Positive = threshold(25, "A leg may be this much shorter than the sea route")
    route_long_pct: Positive = threshold(60, "A leg may be this much longer than the sea route round the canals")
    route_slack_nm: NotNegative = threshold(250, "A leg's further allowance for rivers and the chart's error")
    moored_nm: NotNegative = threshold(5, "The distance that a ship at berth or at anchor may log")
    longest_shift_h: Positive = threshold(6, "With no distance, a move this short within one port is a shift")

    overload_pct: NotNegative = threshold(5, "Cargo may exceed the deadweight by this much, for the tropical mark")
    overfill_pct: NotNegative = threshold(2, "Cargo or fuel may exceed the volume that holds it by this much")
    cargo_draught_pct: Positive = threshold(10, "Cargo may exceed what the draught carries by this share of deadweight")
    laden_pct: Positive = threshold(80, "A draught that carries this share of the deadweight is a laden one")
    ballast_pct: Positive = threshold(
        25, "In a laden bulker or tanker, at most this share of the deadweight is not cargo"
    )
    cargo_change_pct: NotNegative = threshold(0.5, "A smaller change of cargo at sea is only a note")

    density_kg_m3: NotNegative = threshold(10, "A density may lie this far outside the range of its grade")
    density_step_kg_m3: Positive = threshold(15, "One reading's density may differ this much from those around it")
    temperature_step_c: Positive = threshold(35, "One reading's temperature may differ this much from those around it")
    stuck_h: Positive = threshold(6, "A counter may stand still for this many hours while its source runs")
    calibration_months: Positive = threshold(36, "A calibration lasts this long where the meter has no due date")
    sounding_interval_h: Positive = threshold(36, "Method B: the most hours at sea between two soundings")
    reading_within_h: Positive = threshold(12, "A stocktake or sounding counts for an event this many hours away")
    meters_pct: Positive = threshold(3, "Meters and soundings may differ by this much, besides gauging error")
    least_boil_off_pct: NotNegative = threshold(0.02, "The least boil-off in a day, as a share of a full cargo")
    most_boil_off_pct: Positive = threshold(0.3, "The most boil-off in a day at 150,000 m³; more for smaller ships")

    habit_count: Positive = threshold(
        4, "The same mistake this many times counts as a habit, and gives only one finding"
    )
    habit_pct: NotNegative = threshold(10, "A mistake on single rows is a habit only if this share of the rows has it")
