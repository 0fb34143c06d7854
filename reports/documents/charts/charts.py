"""Charts as SVG, made on the server, so that a page and a PDF show the same picture.

Each mark has the PDF's colour, and a class through which a page's theme replaces it.
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from html import escape

import pandas as pd

from mrv.times import Period
from mrv.wording import Number

# These stay apart in the common kinds of colour blindness, and in grey.
COLOURS = {"between": "#12436d", "departing": "#28a197", "arriving": "#f4a13c", "in_port": "#8a94a0"}
_SERIES = ("#12436d", "#28a197", "#e08a1e", "#9a4f86", "#6b7785")
_INK, _RULE, WIDTH = "#1c2733", "#d5dbe1", 680
PAINTS = (
    COLOURS
    | {"outside": _RULE, "band": "#a9c7e0"}
    | {f"series-{place}": colour for place, colour in enumerate(_SERIES)}
)
_LEFT, _TOP, _BOTTOM = 48, 8, 178


def series_styles(names: Iterable[str]) -> dict[str, str]:
    return {name: f"series-{place % len(_SERIES)}" for place, name in enumerate(sorted(set(names)))}


def svg(height: float, label: str, shapes: Sequence[str], width: float = WIDTH) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" height="{height}" '
        f'role="img" aria-label="{escape(label)}">{"".join(shapes)}</svg>'
    )


def text(x: float, y: float, words: object, anchor: str = "start") -> str:
    style = f'font-family="Noto Sans, sans-serif" font-size="11.5" fill="{_INK}" text-anchor="{anchor}"'
    return f'<text x="{x:.1f}" y="{y:.1f}" {style}>{escape(str(words))}</text>'


def box(x: float, y: float, width: float, height: float, style: str, tip: str = "", link: str = "") -> str:
    paint = f'class="mark {style}" fill="{PAINTS[style]}"' if style in PAINTS else f'class="rule" fill="{_RULE}"'
    target = f' data-href="{escape(link)}"' if link else ""
    title = f"<title>{escape(tip)}</title>" if tip else ""
    return f'<rect x="{x:.2f}" y="{y:.1f}" width="{width:.2f}" height="{height:.1f}" {paint}{target}>{title}</rect>'


def bars(label: str, rows: Sequence[tuple[str, float, str]]) -> str:
    """One horizontal bar for each name, tonnes and key of COLOURS."""
    left, room, step = 180, 370, 23
    largest, total = max(tonnes for _, tonnes, _ in rows), sum(tonnes for _, tonnes, _ in rows)
    shapes = []
    for place, (name, tonnes, style) in enumerate(rows):
        width, y = max(tonnes, 0) / largest * room if largest > 0 else 0.0, place * step
        share = f" ({Number(100 * tonnes / total, 0)} %)" if total > 0 else ""
        shapes += [text(0, y + 13, name), box(left, y + 1, width, 16, style)]
        shapes.append(text(left + width + 6, y + 13, f"{Number(tonnes, 0)} t{share}"))
    return svg(len(rows) * step, label, shapes)


def stacked_bars(label: str, names: Sequence[str], series: Mapping[str, Sequence[float]]) -> str:
    """One horizontal bar for each name, with its sum. `series` is by style; what is negative goes to the left."""
    left, room, step = 150, 440, 32
    rows = list(zip(*series.values(), strict=True))
    below, above = (max(sum(max(sign * value, 0) for value in row) for row in rows) for sign in (-1, 1))
    scale, shapes = room / ((below + above) or 1), []
    for place, (name, row) in enumerate(zip(names, rows, strict=True)):
        start = end = left + below * scale
        for style, value in zip(series, row, strict=True):
            width = abs(value) * scale
            shapes.append(box(start - width if value < 0 else end, place * step + 3, width, 22, style))
            start, end = (start - width, end) if value < 0 else (start, end + width)
        short = name if len(name) <= 18 else f"{name[:17]}…"
        total = Number(sum(row), 0 if above >= 100 else 1)
        shapes += [text(0, place * step + 19, short), text(end + 6, place * step + 19, total)]
    return svg(len(rows) * step, label, shapes)


def _axis(tallest: float) -> tuple[float, list[str]]:
    """The height of one unit, and the rules with their numbers."""
    least = max(tallest, 4) / 4
    power = 10 ** math.floor(math.log10(least))
    tick = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)
    ticks = max(math.ceil(tallest / tick), 1)
    scale, shapes = (_BOTTOM - _TOP) / (ticks * tick), []
    for count in range(ticks + 1):
        y = _BOTTOM - count * tick * scale
        shapes += [
            box(_LEFT, y - 0.4, WIDTH - _LEFT, 0.8, ""),
            text(_LEFT - 6, y + 4, Number(count * tick, 0), "end"),
        ]
    return scale, shapes


def stacked_columns(
    label: str, names: Sequence[str], series: Mapping[str, Sequence[float]], styles: Mapping[str, str] | None = None
) -> str:
    """One column for each name, made of the `series`. Without `styles`, their keys are those of COLOURS."""
    scale, shapes = _axis(max(sum(max(values[place], 0) for values in series.values()) for place in range(len(names))))
    step = (WIDTH - _LEFT) / len(names)
    is_dense = step < 10
    for place, name in enumerate(names):
        middle, y, width = _LEFT + (place + 0.5) * step, float(_BOTTOM), step if is_dense else min(step * 0.66, 60)
        for key, values in series.items():
            if (height := values[place] * scale) > 0:
                y -= height
                tip = "" if is_dense else f"{name}: {Number(values[place], 0)} t"
                shapes.append(box(middle - width / 2, y, width, height, styles[key] if styles else key, tip))
        if name:
            shapes.append(text(middle, _BOTTOM + 15, name, "start" if is_dense else "middle"))
    return svg(_BOTTOM + 20, label, shapes)


def _months(period: Period) -> Iterator[Period]:
    start = period.start.replace(day=1, hour=0, minute=0, second=0)
    while start < period.end:
        end = (start + timedelta(days=32)).replace(day=1)
        yield Period(start, end)
        start = end


def lines(label: str, period: Period, series: Mapping[str, pd.Series], styles: Mapping[str, str]) -> str:
    """Each series is indexed by time."""
    scale, shapes = _axis(max(values.max() for values in series.values()))

    def x(time: datetime) -> float:
        return _LEFT + (WIDTH - _LEFT) * ((time - period.start) / (period.end - period.start))

    shapes += [
        text(x(month.start), _BOTTOM + 15, f"{month.start:%b}")
        for month in _months(period)
        if month.start >= period.start
    ]
    for key, values in series.items():
        points = " ".join(f"{x(time):.1f},{_BOTTOM - max(value, 0) * scale:.1f}" for time, value in values.items())
        paint = f'class="mark {styles[key]}" stroke="{PAINTS[styles[key]]}" stroke-width="1.6" fill="none"'
        shapes.append(f'<polyline points="{points}" {paint}/>')
    return svg(_BOTTOM + 20, label, shapes)


@dataclass(frozen=True)
class Span:
    start: datetime
    end: datetime
    style: str
    is_stay: bool
    name: str  # written above a stay, where there is room
    tip: str
    link: str


def timeline(label: str, period: Period, spans: Sequence[Span]) -> str:
    """A line for each month, on which a stay is a block and a voyage the bar between two."""
    width, left, step = 1240, 36, 30
    day = (width - left) / 31
    months = list(_months(Period(period.start, max(span.end for span in spans))))
    shapes = [text(left + (number - 1) * day + 2, 10, number) for number in (1, 5, 10, 15, 20, 25, 30)]
    for place, month in enumerate(months):
        y, free_from = 30 + place * step, 0.0
        shapes += [
            text(0, y + 11, f"{month.start:%b}"),
            box(left, y + 6.6, (month.end - month.start).days * day, 0.8, ""),
        ]
        for span in (span for span in spans if span.start < month.end and span.end > month.start):
            x, end = (
                left + day * ((time - month.start) / timedelta(days=1))
                for time in (max(span.start, month.start), min(span.end, month.end))
            )
            top, height = (y, 14) if span.is_stay else (y + 3, 8)
            shapes.append(box(x, top, max(end - x, 1), height, span.style, span.tip, span.link))
            if span.is_stay and free_from <= x <= width - 7 * len(span.name):
                shapes.append(text(x, y - 3, span.name))
                free_from = x + 7 * len(span.name) + 6
    return svg(20 + len(months) * step, label, shapes, width)
