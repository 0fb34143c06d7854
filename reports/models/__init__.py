"""The stored results, FuelEU's decisions, and the reminders that have been sent."""

from reports.models.fueleu import FuelEuDecision, FuelEuWithdrawal
from reports.models.reminders import Reminder
from reports.models.results import Renewal, Result, StoredFinding

__all__ = ["FuelEuDecision", "FuelEuWithdrawal", "Reminder", "Renewal", "Result", "StoredFinding"]
