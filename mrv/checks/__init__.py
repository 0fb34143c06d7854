"""Plausibility checks. They read the ledger and give findings; they never change a figure."""

from mrv.checks import (
    cargo,
    consumption,
    copies,
    fuel,
    hours,
    measurement,
    particulars,
    plan,
    proofs,
    route,
    sequence,
    stand_ins,
    stock,
)
from mrv.checks.days import without_assumed_hours
from mrv.checks.markers import on_reported_rows
from mrv.checks.review import Review
from mrv.findings import Finding
from mrv.ledger import Ledger
from mrv.times import Period

CHECKS = tuple(
    check
    for group in (
        particulars,
        sequence,
        copies,
        route,
        hours,
        consumption,
        fuel,
        proofs,
        plan,
        stock,
        measurement,
        stand_ins,
        cargo,
    )
    for check in group.CHECKS
)


def run_checks(ledger: Ledger, period: Period) -> list[Finding]:
    review = Review(ledger, period)
    findings = without_assumed_hours(review, [finding for check in CHECKS for finding in check(review)])
    return on_reported_rows(ledger, findings)
