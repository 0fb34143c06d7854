"""Charts with two axes of numbers or times: dots, curves and bands."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from html import escape
from typing import Any

import numpy as np
import pandas as pd

from mrv.wording import Number
from reports.documents.charts.charts import PAINTS, WIDTH, box, svg, text

_LEFT, _TOP, _RIGHT = 48, 8, WIDTH - 14
_LOG_STEPS = (1, 1.5, 2, 3, 4, 5, 6, 8)
Span = tuple[float, float]


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    ticks: Sequence[tuple[float, str]]
    is_log: bool = False

    def place(self, values: Any, start: float, end: float) -> Any:
        scaled = np.log if self.is_log else np.asarray
        return np.interp(scaled(values), scaled((self.low, self.high)), (start, end))


def _tick(value: float, step: float, unit: str = "") -> tuple[float, str]:
    return value, f"{Number(value, max(-math.floor(math.log10(step)), 0))}{unit}"


def number_axis(low: float, high: float, unit: str = "", least: float = 1) -> Axis:
    """It ends on round numbers. A span shorter than `least` gets the ticks of one that long."""
    shortest = max(high - low, least) / 6
    power = 10 ** math.floor(math.log10(shortest))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= shortest)
    values = np.arange(math.floor(low / step), max(math.ceil(high / step), math.floor(low / step) + 1) + 1) * step
    return Axis(values[0], values[-1], [_tick(value, step, unit) for value in values])


def exact_axis(low: float, high: float) -> Axis:
    """It ends where the values do."""
    ticks = number_axis(low, high, least=0.01).ticks
    return Axis(low, high, [tick for tick in ticks if low <= tick[0] <= high])


def log_axis(low: float, high: float) -> Axis:
    margin = max(high / low, 1.1) ** 0.04
    low, high = low / margin, high * margin
    if high < 3 * low:
        return replace(exact_axis(low, high), is_log=True)
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)))
    ticks = [_tick(step * 10**power, 10**power / 10 if power < 1 else 1) for power in powers for step in _LOG_STEPS]
    return Axis(low, high, [tick for tick in ticks if low <= tick[0] <= high], is_log=True)


def alike_axes(across: Span, up: Span, height: float, narrowing: float = 1.0) -> tuple[Axis, Axis]:
    """On which a circle is round. A unit across is `narrowing` times as long as one up."""
    rooms = ((_RIGHT - _LEFT) / narrowing, height - _TOP)
    per_point = 1.1 * max(max(high - low, 0.01) / room for (low, high), room in zip((across, up), rooms, strict=True))
    first, second = (
        exact_axis((sum(span) - per_point * room) / 2, (sum(span) + per_point * room) / 2)
        for span, room in zip((across, up), rooms, strict=True)
    )
    return first, second


def seconds(times: Any) -> np.ndarray:
    return np.asarray(times, "datetime64[s]").astype(np.float64)


def time_axis(start: datetime, end: datetime) -> Axis:
    months = pd.date_range(start, end, freq="MS", inclusive="left")
    every = 1 if len(months) <= 12 else math.ceil(len(months) / 8)
    ticks = [(float(seconds(month)), f"{month:%b}" if every == 1 else f"{month:%b %y}") for month in months[::every]]
    return Axis(float(seconds(start)), float(seconds(end)), ticks)


@dataclass
class Plot:
    """A value beyond an axis is drawn at its end."""

    label: str
    across: Axis
    up: Axis
    shapes: list[str] = field(default_factory=list)
    height: float = 218  # down to the lower axis
    caption: str = ""  # of that axis

    def _x(self, values: Any) -> Any:
        return self.across.place(values, _LEFT, _RIGHT)

    def _y(self, values: Any) -> Any:
        return self.up.place(values, self.height, _TOP)

    def dots(
        self, x: Any, y: Any, style: str, tips: Sequence[str] = (), links: Sequence[str] = (), radius: float = 2
    ) -> None:
        for place, (left, top) in enumerate(zip(self._x(x), self._y(y), strict=True)):
            target = f' data-href="{escape(links[place])}"' if links else ""
            title = f"<title>{escape(tips[place])}</title>" if tips else ""
            paint = f'class="mark {style}" fill="{PAINTS[style]}"'
            self.shapes.append(f'<circle cx="{left:.1f}" cy="{top:.1f}" r="{radius}" {paint}{target}>{title}</circle>')

    def _points(self, x: Any, y: Any) -> str:
        return " ".join(f"{left:.1f},{top:.1f}" for left, top in zip(self._x(x), self._y(y), strict=True))

    def curve(self, x: Any, y: Any, style: str, *, is_dashed: bool = False) -> None:
        paint = f'class="mark {style}" stroke="{PAINTS[style]}" stroke-width="1.8" fill="none"'
        dashes = ' stroke-dasharray="7 5"' * is_dashed
        self.shapes.append(f'<polyline points="{self._points(x, y)}" {paint}{dashes}/>')

    def area(self, x: Any, low: Any, high: Any, style: str) -> None:
        points = self._points([*x, *x[::-1]], [*low, *high[::-1]])
        self.shapes.append(f'<polygon points="{points}" class="mark {style}" fill="{PAINTS[style]}" opacity="0.6"/>')

    def ranges(self, start: Any, end: Any, low: Any, high: Any, style: str) -> None:
        for left, right, bottom, top in zip(self._x(start), self._x(end), self._y(low), self._y(high), strict=True):
            self.shapes.append(box(left, top, max(right - left, 1), max(bottom - top, 1), style))

    def drawn(self) -> str:
        frame = [text(self._x(value), self.height + 18, name, "middle") for value, name in self.across.ticks]
        frame += [text((_LEFT + _RIGHT) / 2, self.height + 40, self.caption, "middle")] * bool(self.caption)
        for value, name in self.up.ticks:
            y = self._y(value)
            frame += [box(_LEFT, y - 0.4, _RIGHT - _LEFT, 0.8, ""), text(_LEFT - 6, y + 4, name, "end")]
        return svg(self.height + (46 if self.caption else 23), self.label, [*frame, *self.shapes])
