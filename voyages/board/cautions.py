"""The checks, while a form is being filled in: all of them with a link, and the simple ones without."""

from datetime import timedelta
from typing import Any

import numpy as np

from fleet.access import Access
from fleet.errors import RefusedError
from mrv.checks.review import Review
from mrv.ledger import Ledger
from mrv.performance.auxiliaries import expect_auxiliary
from mrv.performance.engine import REFERENCE_MJ_KG, calorific_value_mj_kg
from mrv.performance.model import Conditions
from mrv.performance.regression import Z_90
from mrv.times import Period
from mrv.wording import Number
from voyages.board.forms.entry import EntryForm
from voyages.board.profile import Profile
from voyages.records.services import try_entry

Caution = tuple[str, str]  # a severity, and the message
_FEWEST_DAYS, _ROUGH_BEAUFORT = 5, 7


def live_findings(access: Access, form: EntryForm) -> tuple[list[tuple[str, list[tuple[str, str]]]], list[Caution]]:
    """The fuel that the model expects, and what sending would be told about the values typed so far."""
    is_whole = form.is_valid()
    try:
        assessment = try_entry(access, rows)[1] if (rows := form.new_records()) else None
    except RefusedError:
        assessment = None
    if assessment is None:
        return [], []
    problems = [("error", problem) for problem in assessment.impossible]
    problems += [("warning", problem) for problem in assessment.unusual]
    # What is not typed yet is not wrong yet.
    cautions = [
        (severity, problem.message)
        for severity, problem in problems
        if is_whole or ((name := form.field_of(problem)) and form.data.get(name) and problem.field)
    ]
    ledger = assessment.ledger
    expected = _expected(ledger, form) if ledger and form.table == "log" and form.cleaned_data.get("Distance") else []
    return [("", expected)] * bool(expected), list(dict.fromkeys(cautions))


def _review(ledger: Ledger) -> Review:
    last = ledger.events.time.iloc[-1].to_pydatetime()
    return Review(ledger, Period(last, last + timedelta(seconds=1)))


def _expected(ledger: Ledger, form: EntryForm) -> list[tuple[str, str]]:
    found = _review(ledger).main_engine
    own = np.flatnonzero(ledger.events.time.to_numpy()[found.events] == np.datetime64(form.utc_time))
    low_t, high_t = found.best.band()
    return [("Main engine, expected", f"{Number(low_t[row], 1)} to {Number(high_t[row], 1)} t") for row in own]


def offline_limits(profile: Profile) -> dict[str, Any]:
    """For cautions.js. Rates are in t/h of gas oil, and wide enough for any draught and weather."""
    ship, limits = profile.ship, profile.ship.checks
    reference_kn = ship.hull.reference_speed_kn
    known: dict[str, Any] = {
        "top_speed_kn": reference_kn * limits.top_speed_pct / 100 if reference_kn else limits.top_speed_kn,
        "longest_interval_h": None if ship.plan.per_voyage_exemption else limits.longest_interval_h,
        "least_fuel_t": limits.least_fuel_t,
        "stock_error": limits.stock_error_pct / 100,
        "log_error": limits.log_error_pct / 100,
        "worth": {fuel: calorific_value_mj_kg(fuel) / REFERENCE_MJ_KG for fuel in profile.ship_fuels},
    }
    if profile.ledger is None:
        return known
    review = _review(profile.ledger)
    if np.sum(review.burnt("AE").tonnes > 0) >= _FEWEST_DAYS:
        rates = expect_auxiliary(review.model.vessel, review.observed, review.burnt("AE"), is_boiler=False).rates
        highest_t_h = max(rate.high for mode, rate in rates.items() if rate.rows or mode == "sea")
        known["generators_t_h"] = highest_t_h * (1 + limits.generators_pct / 100)
    if (found := review.main_engine).speed_fit.rows >= _FEWEST_DAYS:
        speed_kn = np.arange(round(0.45 * review.model.vessel.reference_speed_kn), known["top_speed_kn"] + 1)
        draughts_m = np.quantile(found.log.conditions.draught_m, (0.02, 0.98))
        widths = limits.band_widths * Z_90 * float(np.median(found.by_speed.deviation[found.is_steady]))
        margin, worth = (
            max(np.exp(widths), 1 + limits.main_engine_pct / 100),
            found.calorific_mj_kg[-1] / REFERENCE_MJ_KG,
        )
        low_t_h = found.curve_t_h(Conditions.of(speed_kn, draughts_m[0])) * worth / margin
        high_t_h = found.curve_t_h(Conditions.of(speed_kn, draughts_m[1], _ROUGH_BEAUFORT)) * worth * margin
        known["main_engine"] = np.column_stack([speed_kn, low_t_h, high_t_h]).round(4).tolist()
    return known
