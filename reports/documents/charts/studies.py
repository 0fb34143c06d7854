"""A study's charts as SVG, each with its legend."""

import math
from typing import Any

import numpy as np

from mrv.studies.answer import Chart, Series
from mrv.times import moment
from reports.documents.charts.charts import stacked_bars
from reports.documents.charts.plots import Axis, Plot, alike_axes, exact_axis, log_axis, number_axis, seconds, time_axis

_COLOURS, _FEW_DOTS, _HEIGHT = 5, 40, 300


def _style(series: Series, place: int) -> str:
    if series.mark == "band":
        return "band"
    return f"series-{(place if series.colour is None else series.colour) % _COLOURS}"


def _span(columns: list[Any]) -> tuple[float, float]:
    values = np.concatenate([np.asarray(own, np.float64) for own in columns if own is not None])
    values = values[np.isfinite(values)]
    return (float(values.min()), float(values.max())) if len(values) else (0.0, 1.0)


def _axes(chart: Chart) -> tuple[Axis, Axis]:
    up = _span([values for own in chart.series for values in (own.y, own.low)])
    if np.asarray(chart.series[0].x).dtype.kind == "M":
        times = np.concatenate([own.x for own in chart.series])
        return time_axis(moment(times.min()), moment(times.max() + np.timedelta64(1, "D"))), number_axis(
            min(up[0], 0), max(up[1], 0)
        )
    across = _span([own.x for own in chart.series])
    if chart.scale == "log":
        return log_axis(*across), log_axis(*up)
    if chart.scale in ("equal", "map"):
        return alike_axes(across, up, _HEIGHT, math.cos(math.radians(sum(up) / 2)) if chart.scale == "map" else 1.0)
    return exact_axis(*across), number_axis(*up if chart.scale == "free" else (min(up[0], 0), max(up[1], 0)))


def _plotted(chart: Chart, styles: list[str]) -> str:
    plot = Plot(chart.title, *_axes(chart), height=_HEIGHT, caption=chart.across)
    for own, style in zip(chart.series, styles, strict=True):
        x, y = np.asarray(own.x), np.asarray(own.y, np.float64)
        x, has = seconds(x) if x.dtype.kind == "M" else x, np.isfinite(y)
        if own.mark == "band":
            plot.area(x[has], own.low[has], y[has], style)
        elif own.mark == "dots":
            plot.dots(x[has], y[has], style, radius=5 if len(x) == 1 else 3 if len(x) < _FEW_DOTS else 1.8)
        else:
            plot.curve(x[has], y[has], style, is_dashed=own.mark == "dashed")
    return plot.drawn()


def drawn(chart: Chart) -> dict[str, Any]:
    """For reports/chart.html."""
    styles = [_style(own, place) for place, own in enumerate(chart.series)]
    pairs = list(zip(chart.series, styles, strict=True))
    if chart.series[0].mark == "bars":
        svg = stacked_bars(chart.title, chart.series[0].x, {style: own.y for own, style in pairs})
    else:
        svg = _plotted(chart, styles)
    keys = [(own.name, f"{style} as-{own.mark}") for own, style in pairs if own.name]
    return {"title": chart.title, "svg": svg, "keys": keys}
