"""One year of a ship against its model. The pages and the API show the same."""

from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from fleet.access import Access
from fleet.clock import aware
from mrv.checks.review import Review
from mrv.findings.place import Place
from mrv.performance.auxiliaries import expect_auxiliary
from mrv.performance.expectation import Expectation
from mrv.performance.model import Conditions
from mrv.performance.ship import expect
from mrv.performance.showing import PARTICULARS, caveats, step_table
from mrv.performance.speed_loss import SpeedLoss, speed_loss
from mrv.report import Report

_LADEN_SHARE = 0.75  # of the summer draught
_CURVE_POINTS = 15


@dataclass(frozen=True)
class Performance:
    access: Access
    report: Report

    @cached_property
    def review(self) -> Review:
        return Review(self.report.ledger, self.report.period)

    @property
    def found(self) -> Expectation:
        return self.review.main_engine

    @cached_property
    def rows(self) -> pd.DataFrame:
        """The year's rows at sea, with the band and each step, by their position among all rows at sea."""
        found, events = self.found, self.report.ledger.events.iloc[self.found.events]
        low_t, high_t = found.best.band()
        rows = step_table(found).assign(
            time=events.time.to_numpy(),
            place=[Place.of_row(row) for row in events[["file", "row"]].itertuples()],
            reported_t=found.reported_t,
            expected_t=found.best.expected,
            low_t=low_t,
            high_t=high_t,
            rpm=found.log.rpm,
            is_steady=found.is_steady,
            is_laden=found.log.conditions.draught_m >= _LADEN_SHARE * found.model.vessel.draught_m,
        )
        flagged = [
            finding.span or (finding.time, finding.time)
            for finding in self.report.findings
            if finding.subject == "ME" and finding.time
        ]
        has_finding = np.any([rows.time.between(*span) for span in flagged] or [np.zeros(len(rows), bool)], axis=0)
        return rows.assign(has_finding=has_finding)[self.report.period.holds(rows.time.to_numpy())]

    @cached_property
    def days(self) -> pd.DataFrame:
        """The rows long and steady enough to stand for a day."""
        return self.rows[self.rows.is_steady & self.rows.reported_t.notna()]

    def curves(self) -> list[dict[str, Any]]:
        """Tonnes a day against speed, laden and in ballast, at the year's usual draught, wind and fouling."""
        curves = []
        for is_laden, days in self.days.groupby("is_laden"):
            low_kn, high_kn = self.days.speed_kn.quantile([0.02, 0.98])
            speed_kn, draught_m = np.linspace(low_kn - 1, high_kn + 1, _CURVE_POINTS), float(days.draught_m.median())
            beaufort = round(float(days.wind_m_s.median() / 0.836) ** (2 / 3))
            fuel_t_h = self.found.curve_t_h(Conditions.of(speed_kn, draught_m, beaufort), days.index[len(days) // 2])
            points = {"speed_kn": speed_kn.tolist(), "fuel_t_day": (24 * fuel_t_h).tolist()}
            curves.append({"is_laden": bool(is_laden), "draught_m": draught_m, "beaufort": beaufort, **points})
        return curves

    @cached_property
    def speed_loss(self) -> SpeedLoss:
        """Up to the year's end, and as far back as the reader may look."""

        def is_read(time: datetime) -> bool:
            return time < self.report.period.end and self.access.reads(aware(time))

        review, ledger = self.review, self.report.ledger
        within = np.array([is_read(time) for time in ledger.events.time.dt.to_pydatetime()], bool)
        log = replace(review.observed, at_sea=review.observed.at_sea & within)
        return speed_loss(expect(review.model, log, review.burnt("ME"), ledger.fuels, within), ledger.typed_events)

    def particulars(self) -> list[dict[str, Any]]:
        vessel = self.found.model.vessel
        return [
            {"key": key, "name": name, "value": getattr(vessel, key), "is_estimated": key in vessel.estimated}
            for key, name in PARTICULARS.items()
        ]

    def fitted(self) -> dict[str, Any]:
        """What the fit by speed has changed, at the year's last row. Factors are 1 for the physics as it is."""
        fit, last = self.found.speed_fit, self.rows.index[-1]
        return {
            "rows": fit.rows,
            "level": float(np.exp(fit.level[last])),
            "at_half_draught": float(0.5 ** fit.coefficients["draught"]),
            "weather": 1 + fit.coefficients["weather"],
            "current": 1 + fit.coefficients["current"],
            "speed_exponent": 1 + fit.coefficients["speed"],
            "follows_the_day": 1 + fit.coefficients["steadiness"],
            "trial_factor": self.found.model.trial_factor,
            "wave_method": self.found.model.weather.wave_method,
            "caveats": caveats(self.found),
        }

    def auxiliaries(self) -> list[dict[str, Any]]:
        """Tonnes of gas oil a day, for each consumer and mode."""
        review = self.review
        return [
            {
                "consumer": name,
                "mode": mode,
                "rows": rate.rows,
                **{f"{end}_t_day": 24 * getattr(rate, end) for end in ("low", "usual", "high")},
            }
            for user, name in (("AE", "generators"), ("Boiler", "boilers"))
            for mode, rate in expect_auxiliary(
                review.model.vessel, review.observed, review.burnt(user), is_boiler=user == "Boiler"
            ).rates.items()
        ]
