"""Charts with two axes of numbers or times: dots, curves and bands."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from itertools import zip_longest
from typing import Any

import numpy as np
import pandas as pd

from mrv.wording import Number
from reports.documents.charts.charts import PAINTS, WIDTH, box, mark, round_step, svg, text

_LEFT, _TOP, _RIGHT = 48, 8, WIDTH - 14
_LOG_STEPS = (1, 1.5, 2, 3, 4, 5, 6, 8)
Range = tuple[float, float]  # the lowest and the highest value


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    ticks: Sequence[tuple[float, str]]
    is_log: bool = False

    def place(self, values: Any, start: float, end: float) -> Any:
        """Return where the values lie in the picture, in which the axis runs from `start` to `end`."""
        if self.is_log:
            return np.interp(np.log(values), np.log((self.low, self.high)), (start, end))
        return np.interp(values, (self.low, self.high), (start, end))


def _tick(value: float, step: float, unit: str = "") -> tuple[float, str]:
    decimals = max(-math.floor(math.log10(step)), 0)
    return value, f"{Number(value, decimals)}{unit}"


def number_axis(low: float, high: float, unit: str = "", least: float = 1) -> Axis:
    """Return an axis that ends on round numbers. A range shorter than `least` gets the ticks of one that long."""
    step = round_step(max(high - low, least) / 6)
    first = math.floor(low / step)
    last = max(math.ceil(high / step), first + 1)
    values = np.arange(first, last + 1) * step
    return Axis(values[0], values[-1], [_tick(value, step, unit) for value in values])


def exact_axis(low: float, high: float) -> Axis:
    """Return an axis that ends where the values do."""
    ticks = number_axis(low, high, least=0.01).ticks
    return Axis(low, high, [tick for tick in ticks if low <= tick[0] <= high])


def log_axis(low: float, high: float) -> Axis:
    margin = max(high / low, 1.1) ** 0.04
    low, high = low / margin, high * margin
    if high < 3 * low:
        return replace(exact_axis(low, high), is_log=True)
    ticks = []
    for power in range(math.floor(math.log10(low)), math.ceil(math.log10(high))):
        precision = min(10**power / 10, 1)
        for factor in _LOG_STEPS:
            value = factor * 10**power
            if low <= value <= high:
                ticks.append(_tick(value, precision))
    return Axis(low, high, ticks, is_log=True)


def equal_axes(across: Range, up: Range, height: float, narrowing: float = 1.0) -> tuple[Axis, Axis]:
    """Return two axes on which a circle is round. A unit across is `narrowing` times as long as a unit up."""
    room_across = (_RIGHT - _LEFT) / narrowing
    room_up = height - _TOP
    needed_across = max(across[1] - across[0], 0.01) / room_across
    needed_up = max(up[1] - up[0], 0.01) / room_up
    units_per_point = 1.1 * max(needed_across, needed_up)
    return _centred_axis(across, units_per_point * room_across), _centred_axis(up, units_per_point * room_up)


def _centred_axis(values: Range, length: float) -> Axis:
    return exact_axis((sum(values) - length) / 2, (sum(values) + length) / 2)


def seconds(times: Any) -> np.ndarray:
    return np.asarray(times, "datetime64[s]").astype(np.float64)


def time_axis(start: datetime, end: datetime) -> Axis:
    months = pd.date_range(start, end, freq="MS", inclusive="left")
    name_format = "%b"
    if len(months) > 12:
        months = months[:: math.ceil(len(months) / 8)]
        name_format = "%b %y"
    ticks = [(float(seconds(month)), month.strftime(name_format)) for month in months]
    return Axis(float(seconds(start)), float(seconds(end)), ticks)


@dataclass
class Plot:
    """A chart that is drawn shape by shape. A value beyond an axis is drawn at the end of that axis."""

    label: str
    across: Axis
    up: Axis
    shapes: list[str] = field(default_factory=list)
    height: float = 218  # down to the lower axis
    caption: str = ""  # under the lower axis

    def _x(self, values: Any) -> Any:
        return self.across.place(values, _LEFT, _RIGHT)

    def _y(self, values: Any) -> Any:
        return self.up.place(values, self.height, _TOP)

    def dots(
        self, x: Any, y: Any, style: str, tips: Sequence[str] = (), links: Sequence[str] = (), radius: float = 2
    ) -> None:
        paint = f'class="mark {style}" fill="{PAINTS[style]}"'
        for left, top, tip, link in zip_longest(self._x(x), self._y(y), tips, links):
            self.shapes.append(mark("circle", f'cx="{left:.1f}" cy="{top:.1f}" r="{radius}" {paint}', tip, link))

    def _points(self, x: Any, y: Any) -> str:
        return " ".join(f"{left:.1f},{top:.1f}" for left, top in zip(self._x(x), self._y(y), strict=True))

    def curve(self, x: Any, y: Any, style: str, *, is_dashed: bool = False) -> None:
        paint = f'class="mark {style}" stroke="{PAINTS[style]}" stroke-width="1.8" fill="none"'
        if is_dashed:
            paint += ' stroke-dasharray="7 5"'
        self.shapes.append(f'<polyline points="{self._points(x, y)}" {paint}/>')

    def area(self, x: Any, low: Any, high: Any, style: str) -> None:
        points = self._points([*x, *x[::-1]], [*low, *high[::-1]])
        self.shapes.append(f'<polygon points="{points}" class="mark {style}" fill="{PAINTS[style]}" opacity="0.6"/>')

    def ranges(self, start: Any, end: Any, low: Any, high: Any, style: str) -> None:
        for left, right, bottom, top in zip(self._x(start), self._x(end), self._y(low), self._y(high), strict=True):
            self.shapes.append(box(left, top, max(right - left, 1), max(bottom - top, 1), style))

    def drawn(self) -> str:
        frame = [text(self._x(value), self.height + 18, name, "middle") for value, name in self.across.ticks]
        full_height = self.height + 23
        if self.caption:
            frame.append(text((_LEFT + _RIGHT) / 2, self.height + 40, self.caption, "middle"))
            full_height += 23
        for value, name in self.up.ticks:
            y = self._y(value)
            frame += [box(_LEFT, y - 0.4, _RIGHT - _LEFT, 0.8, ""), text(_LEFT - 6, y + 4, name, "end")]
        return svg(full_height, self.label, [*frame, *self.shapes])
