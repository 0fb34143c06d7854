"""The checks that run while a form is being filled in: all of them on the server, and simple ones in the browser."""

from datetime import timedelta
from typing import Any

import numpy as np

from fleet.access import Access
from fleet.errors import Problem, RefusedError
from mrv.checks.review import Review
from mrv.ledger import Ledger
from mrv.performance.auxiliaries import expect_auxiliary
from mrv.performance.engine import REFERENCE_MJ_KG, calorific_value_mj_kg
from mrv.performance.expectation import StoredFit
from mrv.performance.model import Conditions
from mrv.performance.regression import Z_90
from mrv.records.settings.thresholds import Thresholds
from mrv.times import Period, moment
from mrv.wording import Number
from voyages.board.forms.entry import EntryForm
from voyages.board.profile import Profile
from voyages.records.services import try_entry

Caution = tuple[str, str]  # a severity, and the message
_FEWEST_DAYS, _ROUGH_BEAUFORT = 5, 7


def live_findings(access: Access, form: EntryForm) -> tuple[list[tuple[str, list[tuple[str, str]]]], list[Caution]]:
    """Return the fuel that the model expects, and what the server would say to the values that are typed so far."""
    is_complete = form.is_valid()
    rows = form.new_records()
    if not rows:
        return [], []
    try:
        _, assessment, _ = try_entry(access, rows)
    except RefusedError:
        return [], []
    cautions = []
    for severity, problems in (("error", assessment.impossible), ("warning", assessment.unusual)):
        for problem in problems:
            # What is not typed yet is not wrong yet.
            if is_complete or _is_about_typed_value(form, problem):
                cautions.append((severity, problem.message))
    blocks = []
    if assessment.ledger and form.table == "log" and form.cleaned_data.get("Distance"):
        expected = _expected(_review(assessment.ledger, assessment.stored_fit), form)
        if expected:
            blocks.append(("", expected))
    return blocks, list(dict.fromkeys(cautions))


def _is_about_typed_value(form: EntryForm, problem: Problem) -> bool:
    name = form.field_of(problem)
    return bool(problem.field and name and form.data.get(name))


def _review(ledger: Ledger, stored_fit: StoredFit | None) -> Review:
    last = moment(ledger.events.time[-1])
    return Review(ledger, Period(last, last + timedelta(seconds=1)), stored_fit)


def _expected(review: Review, form: EntryForm) -> list[tuple[str, str]]:
    main_engine = review.main_engine
    rows = np.flatnonzero(review.events.time[main_engine.events] == np.datetime64(form.utc_time))
    low_t, high_t = main_engine.best.band()
    return [("Main engine, expected", f"{Number(low_t[row], 1)} to {Number(high_t[row], 1)} t") for row in rows]


def offline_limits(profile: Profile) -> dict[str, Any]:
    """Return the limits for cautions.js. Rates are in t/h of gas oil, and wide enough for any draught and weather."""
    ship, limits = profile.ship, profile.ship.checks
    reference_kn = ship.hull.reference_speed_kn
    for_script: dict[str, Any] = {
        "top_speed_kn": reference_kn * limits.top_speed_pct / 100 if reference_kn else limits.top_speed_kn,
        "longest_interval_h": None if ship.plan.per_voyage_exemption else limits.longest_interval_h,
        "least_fuel_t": limits.least_fuel_t,
        "stock_error": limits.stock_error_pct / 100,
        "log_error": limits.log_error_pct / 100,
        "worth": {fuel: calorific_value_mj_kg(fuel) / REFERENCE_MJ_KG for fuel in profile.ship_fuels},
    }
    if profile.ledger is None:
        return for_script
    review = _review(profile.ledger, profile.stored_fit)
    if np.sum(review.burnt("AE").tonnes > 0) >= _FEWEST_DAYS:
        rates = expect_auxiliary(review.model.vessel, review.observed, review.burnt("AE"), is_boiler=False).rates
        highest_t_h = max(rate.high for mode, rate in rates.items() if rate.rows or mode == "sea")
        for_script["generators_t_h"] = highest_t_h * (1 + limits.generators_pct / 100)
    if review.main_engine.speed_fit.rows >= _FEWEST_DAYS:
        for_script["main_engine"] = _main_engine_rates(review, limits, for_script["top_speed_kn"])
    return for_script


def _main_engine_rates(review: Review, limits: Thresholds, top_speed_kn: float) -> list[list[float]]:
    """Return, for each whole knot, the speed with the lowest and the highest plausible rate in t/h."""
    engine = review.main_engine
    speed_kn = np.arange(round(0.45 * review.model.vessel.reference_speed_kn), top_speed_kn + 1)
    light_m, laden_m = np.quantile(engine.log.conditions.draught_m, (0.02, 0.98))
    widths = limits.band_widths * Z_90 * float(np.median(engine.by_speed.deviation[engine.is_steady]))
    margin = max(np.exp(widths), 1 + limits.main_engine_pct / 100)
    worth = engine.calorific_mj_kg[-1] / REFERENCE_MJ_KG
    low_t_h = engine.curve_t_h(Conditions.of(speed_kn, light_m)) * worth / margin
    high_t_h = engine.curve_t_h(Conditions.of(speed_kn, laden_m, _ROUGH_BEAUFORT)) * worth * margin
    return np.column_stack([speed_kn, low_t_h, high_t_h]).round(4).tolist()
