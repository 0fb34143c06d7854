from reports.models.fueleu import FuelEuBalance, FuelEuDecision, FuelEuWithdrawal
from reports.models.reminders import Reminder
from reports.models.results import Alarm, Result

__all__ = [
    "Alarm",
    "FuelEuBalance",
    "FuelEuDecision",
    "FuelEuWithdrawal",
    "Reminder",
    "Result",
]
