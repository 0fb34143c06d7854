"""The model's charts, and its page: what it knows of the ship, and each step for each row."""

from datetime import timedelta
from typing import Any

import numpy as np
from django.http import HttpResponse

from fleet.web.views import Request, page_of, query
from mrv.performance.showing import STEPS
from mrv.times import spoken, stamp
from reports.annual.drilldown import plain_rows
from reports.annual.performance import Performance
from reports.annual.views.base import Year, year_view
from reports.cache.rows import ship_years
from reports.documents.charts.plots import Plot, number_axis, seconds, time_axis
from reports.frozen import DRAFT

_STYLES = {True: "series-0", False: "series-1"}
_ROWS_SHOWN, _TREND_DAYS = 25, 45


def performance_charts(year: Year, own: Performance) -> list[dict[str, Any]]:
    if own.days.empty:
        return []
    days, per_day = own.days, 24 / own.days.sailing_h
    tips = [
        f"{spoken(row.time)}: {row.reported_t:.1f} t in {row.sailing_h:.1f} h, expected {row.low_t:.1f} to "
        f"{row.high_t:.1f} t"
        for row in days.itertuples()
    ]
    links = [year.url("performance", at=str(stamp(time))) for time in days.time]
    # One slipped decimal must not flatten all the other days.
    up = number_axis(0, 1.15 * float(np.quantile(np.fmin(days.reported_t, 1.5 * days.high_t) * per_day, 0.99)))

    def dots(plot: Plot, x: Any, rows: Any, style: str, radius: float = 2) -> None:
        at = np.flatnonzero(rows)
        plot.dots(
            np.asarray(x)[at],
            (days.reported_t * per_day).iloc[at],
            style,
            [tips[i] for i in at],
            [links[i] for i in at],
            radius,
        )

    period, ends = year.report.period, seconds(days.time)
    band = Plot("Main-engine fuel against the expected band", time_axis(period.start, period.end), up)
    band.ranges(ends - 3600 * days.sailing_h, ends, days.low_t * per_day, days.high_t * per_day, "band")
    middles = ends - 1800 * days.sailing_h
    dots(band, middles, ~days.has_finding, "series-0", 1.5)
    dots(band, middles, days.has_finding, "series-2", 3)

    curves = own.curves()
    speed = Plot("Fuel against speed", number_axis(curves[0]["speed_kn"][0], curves[0]["speed_kn"][-1], " kn"), up)
    for curve in curves:
        dots(speed, days.speed_kn, days.is_laden == curve["is_laden"], _STYLES[curve["is_laden"]])
        speed_kn, fuel_t_day = np.array(curve["speed_kn"]), np.array(curve["fuel_t_day"])
        inside = fuel_t_day <= up.high
        speed.curve(speed_kn[inside], fuel_t_day[inside], _STYLES[curve["is_laden"]])
    keys = [
        (
            f"{'Laden' if c['is_laden'] else 'Ballast'}: {c['draught_m']:.1f} m, Beaufort {c['beaufort']}",
            _STYLES[c["is_laden"]],
        )
        for c in curves
    ]
    band_keys = [("Expected, 90 %", "band"), ("Reported", "series-0"), ("With a finding", "series-2")]
    return [
        {"title": "Main engine against the model (t a day)", "svg": band.drawn(), "keys": band_keys},
        {"title": "Speed and fuel (t a day)", "svg": speed.drawn(), "keys": keys},
        _speed_loss_chart(year, own),
    ]


def _speed_loss_chart(year: Year, own: Performance) -> dict[str, Any]:
    loss, title = own.speed_loss, "Speed against a clean hull (%), as in ISO 19030"
    if (values_pct := loss.values_pct).empty:
        return {"title": title, "lack": "There is no day yet of 12 hours or more in Beaufort 4 or less."}
    across = time_axis(min(values_pct.index[0], year.report.period.start), year.report.period.end)
    plot = Plot("Speed loss over time", across, number_axis(min(values_pct.min(), -1), max(values_pct.max(), 1)))
    plot.dots(seconds(values_pct.index), values_pct, "series-4", radius=1.5)
    trend_pct = values_pct.rolling(timedelta(days=2 * _TREND_DAYS), center=True).mean()
    plot.curve(seconds(trend_pct.index), trend_pct, "series-0")
    change = "" if loss.change_pct is None else f": the last against the first, {loss.change_pct:+.1f} points"
    return {
        "title": title,
        "svg": plot.drawn(),
        "keys": [("Fair days", "series-4"), (f"Three months' mean{change}", "series-0")],
    }


@year_view("performance", DRAFT)
def performance(request: Request, year: Year) -> HttpResponse:
    own = Performance(year.access, year.report)
    context: dict[str, Any] = {
        "tab": "performance",
        "shown": None,  # the model is no part of a filing
        "years": ship_years(year.access),
        "particulars": own.particulars(),
        "auxiliaries": own.auxiliaries(),
    }
    if len(own.rows):
        rows = [row | {"at": stamp(row["time"])} for row in plain_rows(own.rows, own.rows.columns)][::-1]
        wanted = (row for row in rows if row["at"] == query(request, "at"))
        chosen = next(wanted, next((row for row in rows if row["is_steady"]), rows[0]))
        context |= {
            "fitted": own.fitted(),
            "page": page_of(request, rows, _ROWS_SHOWN),
            "chosen": chosen,
            "record": year.find([chosen["place"]]).get(chosen["place"]),
            "steps": [(name, chosen[key], decimals) for key, (name, decimals) in STEPS.items()],
        }
    return year.render(request, "reports/annual/performance.html", **context)
