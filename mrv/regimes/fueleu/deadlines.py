"""When a year's FuelEU papers and payments are due."""

from datetime import date

import pandas as pd

from mrv.law import Law
from mrv.regimes import Deadline


def deadlines(year: int, law: Law) -> list[Deadline]:
    rule = law.find("fueleu.deadlines", date(year, 1, 1))
    names = {
        "report": f"FuelEU reports for {year} to the verifier",
        "verified": f"FuelEU balances for {year} recorded by the verifier",
        "flexibility": f"FuelEU borrowing and pools for {year} recorded",
        "penalty": f"FuelEU penalties for {year} paid",
        "document": f"FuelEU documents of compliance for {year} issued, which ends banking",
    }
    return [Deadline(date(year + 1, *rule.value[key]), what) for key, what in names.items()] if rule else []


def transfer_report_due(handover: date, law: Law) -> date | None:
    """When the outgoing company's data must have been verified (Article 15)."""
    rule = law.find("fueleu.deadlines", handover)
    return (pd.Timestamp(handover) + pd.DateOffset(months=rule.value["transfer_months"])).date() if rule else None
