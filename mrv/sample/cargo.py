"""Cargo by kind, and custody transfer surveys."""

from mrv.sample.log import LOG_COUNTS
from mrv.sample.steps import ARRIVAL, DEPARTURE, LNG_DENSITY_T_M3, Row, Step
from mrv.sample.vessel import BUNKERING


def cargo_rows(steps: list[Step]) -> list[Row]:
    rows = []
    for step in steps:
        for kind, count in step.counts.items():
            if step.event == DEPARTURE and kind not in LOG_COUNTS:
                rows.append({**step.when, "Kind": kind, "Count": count})
    return rows


def survey_rows(steps: list[Step]) -> list[Row]:
    return [
        {
            **step.when,
            "Survey": "opening" if step.event == ARRIVAL else "closing",
            "Volume_m3": round(step.cargo_t / LNG_DENSITY_T_M3, 1),
            "Density_kg_m3": round(LNG_DENSITY_T_M3 * 1000, 1),
        }
        for step in steps
        if step.event in (ARRIVAL, DEPARTURE) and step.purpose != BUNKERING
    ]
