"""Bar charts, column charts, line charts and the timeline.

Each mark has the PDF's colour, and a CSS class through which a page's theme replaces it.
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from html import escape

import numpy as np
import pandas as pd

from mrv.times import Period
from mrv.wording import Number

# These colours can be told apart with the common kinds of colour blindness, and when printed in grey.
COLOURS = {"between": "#12436d", "departing": "#28a197", "arriving": "#f4a13c", "in_port": "#8a94a0"}
SERIES_COLOURS = {
    "series-0": "#12436d",
    "series-1": "#28a197",
    "series-2": "#e08a1e",
    "series-3": "#9a4f86",
    "series-4": "#6b7785",
}
_INK = "#1c2733"
_RULE = "#d5dbe1"
PAINTS = COLOURS | SERIES_COLOURS | {"outside": _RULE, "band": "#a9c7e0"}
WIDTH = 680
_LEFT, _TOP, _BOTTOM = 48, 8, 178
_LETTER_WIDTH = 7


def series_style(position: int) -> str:
    return f"series-{position % len(SERIES_COLOURS)}"


def series_styles(names: Iterable[str]) -> dict[str, str]:
    return {name: series_style(position) for position, name in enumerate(sorted(set(names)))}


def svg(height: float, label: str, shapes: Sequence[str], width: float = WIDTH) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" height="{height}" '
        f'role="img" aria-label="{escape(label)}">{"".join(shapes)}</svg>'
    )


def text(x: float, y: float, words: object, anchor: str = "start") -> str:
    style = f'font-family="Noto Sans, sans-serif" font-size="11.5" fill="{_INK}" text-anchor="{anchor}"'
    return f'<text x="{x:.1f}" y="{y:.1f}" {style}>{escape(str(words))}</text>'


def mark(element: str, attributes: str, tip: str = "", link: str = "") -> str:
    """Return an SVG element, which may show a tip and open an address."""
    if link:
        attributes += f' data-href="{escape(link)}"'
    title = f"<title>{escape(tip)}</title>" if tip else ""
    return f"<{element} {attributes}>{title}</{element}>"


def box(x: float, y: float, width: float, height: float, style: str, tip: str = "", link: str = "") -> str:
    """Return a rectangle. One with no style is a grey rule."""
    paint = f'class="rule" fill="{_RULE}"'
    if style in PAINTS:
        paint = f'class="mark {style}" fill="{PAINTS[style]}"'
    return mark("rect", f'x="{x:.2f}" y="{y:.1f}" width="{width:.2f}" height="{height:.1f}" {paint}', tip, link)


def shortened(name: str, most_letters: int) -> str:
    if len(name) <= most_letters:
        return name
    return f"{name[: most_letters - 1]}…"


def round_step(least: float) -> float:
    """Return the smallest of 1, 2 and 5 times a power of ten that is at least `least`."""
    power = 10 ** math.floor(math.log10(least))
    for factor in (1, 2, 5):
        if power * factor >= least:
            return power * factor
    return power * 10


def bars(label: str, rows: Sequence[tuple[str, float, str]]) -> str:
    """Draw one horizontal bar for each row, which has a name, its tonnes and a key of COLOURS."""
    left, longest_bar, row_height = 180, 370, 23
    amounts_t = [tonnes for _, tonnes, _ in rows]
    largest_t, total_t = max(amounts_t), sum(amounts_t)
    shapes = []
    for position, (name, tonnes, style) in enumerate(rows):
        y = position * row_height
        width = tonnes / largest_t * longest_bar if tonnes > 0 else 0.0
        caption = f"{Number(tonnes, 0)} t"
        if total_t > 0:
            caption += f" ({Number(100 * tonnes / total_t, 0)} %)"
        shapes += [text(0, y + 13, name), box(left, y + 1, width, 16, style), text(left + width + 6, y + 13, caption)]
    return svg(len(rows) * row_height, label, shapes)


def stacked_bars(label: str, names: Sequence[str], values_by_style: Mapping[str, Sequence[float]]) -> str:
    """Draw one horizontal bar for each name, with its sum. Negative values go to the left."""
    left, longest_bar, row_height = 150, 440, 32
    rows = np.array(list(values_by_style.values()), float).T
    most_negative = np.maximum(-rows, 0).sum(axis=1).max()
    most_positive = np.maximum(rows, 0).sum(axis=1).max()
    scale = longest_bar / ((most_negative + most_positive) or 1)
    decimals = 0 if most_positive >= 100 else 1
    shapes = []
    for position, (name, row) in enumerate(zip(names, rows, strict=True)):
        y = position * row_height
        left_end = right_end = left + most_negative * scale
        for style, value in zip(values_by_style, row, strict=True):
            width = abs(value) * scale
            if value < 0:
                left_end -= width
                shapes.append(box(left_end, y + 3, width, 22, style))
            else:
                shapes.append(box(right_end, y + 3, width, 22, style))
                right_end += width
        shapes += [text(0, y + 19, shortened(name, 18)), text(right_end + 6, y + 19, Number(row.sum(), decimals))]
    return svg(len(rows) * row_height, label, shapes)


def _vertical_axis(tallest: float) -> tuple[float, list[str]]:
    """Return the height of one unit, and the horizontal rules with their numbers."""
    step = round_step(max(tallest, 4) / 4)
    step_count = max(math.ceil(tallest / step), 1)
    scale = (_BOTTOM - _TOP) / (step_count * step)
    shapes = []
    for count in range(step_count + 1):
        y = _BOTTOM - count * step * scale
        shapes.append(box(_LEFT, y - 0.4, WIDTH - _LEFT, 0.8, ""))
        shapes.append(text(_LEFT - 6, y + 4, Number(count * step, 0), "end"))
    return scale, shapes


def stacked_columns(
    label: str, names: Sequence[str], series: Mapping[str, Sequence[float]], styles: Mapping[str, str] | None = None
) -> str:
    """Draw one column for each name, made of the `series`. Without `styles`, their keys are those of COLOURS."""
    column_totals = np.zeros(len(names))
    for values in series.values():
        column_totals += np.maximum(values, 0)
    scale, shapes = _vertical_axis(column_totals.max())
    step = (WIDTH - _LEFT) / len(names)
    is_dense = step < 10
    width, anchor = min(step * 0.66, 60), "middle"
    if is_dense:
        width, anchor = step, "start"
    for position, name in enumerate(names):
        middle = _LEFT + (position + 0.5) * step
        y = float(_BOTTOM)
        for key, values in series.items():
            height = values[position] * scale
            if height > 0:
                y -= height
                tip = "" if is_dense else f"{name}: {Number(values[position], 0)} t"
                style = styles[key] if styles else key
                shapes.append(box(middle - width / 2, y, width, height, style, tip))
        if name:
            shapes.append(text(middle, _BOTTOM + 15, name, anchor))
    return svg(_BOTTOM + 20, label, shapes)


def _months(period: Period) -> Iterator[Period]:
    start = period.start.replace(day=1, hour=0, minute=0, second=0)
    while start < period.end:
        end = (start + timedelta(days=32)).replace(day=1)
        yield Period(start, end)
        start = end


def lines(label: str, period: Period, series: Mapping[str, pd.Series], styles: Mapping[str, str]) -> str:
    """Draw a line for each of the `series`, which are indexed by time."""
    scale, shapes = _vertical_axis(max(values.max() for values in series.values()))

    def x_at(time: datetime) -> float:
        return _LEFT + (WIDTH - _LEFT) * ((time - period.start) / (period.end - period.start))

    for month in _months(period):
        if month.start >= period.start:
            shapes.append(text(x_at(month.start), _BOTTOM + 15, f"{month.start:%b}"))
    for key, values in series.items():
        points = " ".join(f"{x_at(time):.1f},{_BOTTOM - max(value, 0) * scale:.1f}" for time, value in values.items())
        paint = f'class="mark {styles[key]}" stroke="{PAINTS[styles[key]]}" stroke-width="1.6" fill="none"'
        shapes.append(f'<polyline points="{points}" {paint}/>')
    return svg(_BOTTOM + 20, label, shapes)


@dataclass(frozen=True)
class Span:
    """A voyage or a stay on the timeline."""

    start: datetime
    end: datetime
    style: str
    is_stay: bool
    name: str  # It is written above a stay, where there is room.
    tip: str
    link: str


def timeline(label: str, period: Period, spans: Sequence[Span]) -> str:
    """Draw a row for each month, on which a stay is a block and a voyage is the bar between two blocks."""
    width, left, row_height = 1240, 36, 30
    day_width = (width - left) / 31
    months = list(_months(Period(period.start, max(span.end for span in spans))))
    shapes = [text(left + (day - 1) * day_width + 2, 10, day) for day in (1, 5, 10, 15, 20, 25, 30)]
    for position, month in enumerate(months):
        y = 30 + position * row_height
        shapes.append(text(0, y + 11, f"{month.start:%b}"))
        shapes.append(box(left, y + 6.6, (month.end - month.start).days * day_width, 0.8, ""))
        first_free_x = 0.0
        for span in spans:
            if span.start >= month.end or span.end <= month.start:
                continue
            start_x = left + day_width * ((max(span.start, month.start) - month.start) / timedelta(days=1))
            end_x = left + day_width * ((min(span.end, month.end) - month.start) / timedelta(days=1))
            top, height = (y, 14) if span.is_stay else (y + 3, 8)
            shapes.append(box(start_x, top, max(end_x - start_x, 1), height, span.style, span.tip, span.link))
            name_width = _LETTER_WIDTH * len(span.name)
            if span.is_stay and first_free_x <= start_x <= width - name_width:
                shapes.append(text(start_x, y - 3, span.name))
                first_free_x = start_x + name_width + 6
    return svg(20 + len(months) * row_height, label, shapes, width)
