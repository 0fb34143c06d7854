"""A study's charts as SVG, each with its legend."""

import math
from typing import Any

import numpy as np

from mrv.studies.answer import Chart, Series
from mrv.times import moment
from reports.documents.charts.charts import series_style, stacked_bars
from reports.documents.charts.plots import (
    Axis,
    Plot,
    Range,
    equal_axes,
    exact_axis,
    log_axis,
    number_axis,
    seconds,
    time_axis,
)

_HEIGHT = 300
_MANY_DOTS = 40


def study_chart(chart: Chart) -> dict[str, Any]:
    """Return the chart's title, picture and legend, as reports/parts/chart.html shows them."""
    styles = [_style(series, position) for position, series in enumerate(chart.series)]
    styled_series = list(zip(chart.series, styles, strict=True))
    if chart.series[0].mark == "bars":
        svg = stacked_bars(chart.title, chart.series[0].x, {style: series.y for series, style in styled_series})
    else:
        svg = _plot(chart, styled_series)
    legend = [(series.name, f"{style} as-{series.mark}") for series, style in styled_series if series.name]
    return {"title": chart.title, "svg": svg, "keys": legend}


def _style(series: Series, position: int) -> str:
    if series.mark == "band":
        return "band"
    if series.colour is None:
        return series_style(position)
    return series_style(series.colour)


def _plot(chart: Chart, styled_series: list[tuple[Series, str]]) -> str:
    plot = Plot(chart.title, *_axes(chart), height=_HEIGHT, caption=chart.across)
    for series, style in styled_series:
        x = seconds(series.x) if _is_over_time(series) else np.asarray(series.x)
        y = np.asarray(series.y, np.float64)
        has_value = np.isfinite(y)
        if series.mark == "band":
            plot.area(x[has_value], series.low[has_value], y[has_value], style)
        elif series.mark == "dots":
            plot.dots(x[has_value], y[has_value], style, radius=_dot_radius(len(x)))
        else:
            plot.curve(x[has_value], y[has_value], style, is_dashed=series.mark == "dashed")
    return plot.drawn()


def _is_over_time(series: Series) -> bool:
    return np.issubdtype(np.asarray(series.x).dtype, np.datetime64)


def _dot_radius(dot_count: int) -> float:
    if dot_count == 1:
        return 5
    if dot_count < _MANY_DOTS:
        return 3
    return 1.8


def _axes(chart: Chart) -> tuple[Axis, Axis]:
    band_bottoms = [series.low for series in chart.series if series.low is not None]
    up = _range_of([series.y for series in chart.series] + band_bottoms)
    axis_with_zero = number_axis(min(up[0], 0), max(up[1], 0))
    if _is_over_time(chart.series[0]):
        times = np.concatenate([series.x for series in chart.series])
        return time_axis(moment(times.min()), moment(times.max() + np.timedelta64(1, "D"))), axis_with_zero

    across = _range_of([series.x for series in chart.series])
    if chart.scale == "log":
        return log_axis(*across), log_axis(*up)
    if chart.scale == "equal":
        return equal_axes(across, up, _HEIGHT)
    if chart.scale == "map":
        middle_latitude_deg = sum(up) / 2
        return equal_axes(across, up, _HEIGHT, math.cos(math.radians(middle_latitude_deg)))
    if chart.scale == "free":
        return exact_axis(*across), number_axis(*up)
    return exact_axis(*across), axis_with_zero


def _range_of(columns: list[Any]) -> Range:
    values = np.concatenate([np.asarray(column, np.float64) for column in columns])
    values = values[np.isfinite(values)]
    if not len(values):
        return 0.0, 1.0
    return float(values.min()), float(values.max())
