"""The checks' thresholds as a list, to show them beside their defaults."""

from dataclasses import dataclass

from mrv.records.settings.thresholds import Thresholds


@dataclass(frozen=True)
class Threshold:
    name: str
    value: float
    default: float
    description: str

    @property
    def is_default(self) -> bool:
        return self.value == self.default


def listed(thresholds: Thresholds) -> list[Threshold]:
    return [
        Threshold(
            name,
            _without_trailing_zero(getattr(thresholds, name)),
            _without_trailing_zero(info.default),
            info.description or "",
        )
        for name, info in Thresholds.model_fields.items()
    ]


def not_default(thresholds: Thresholds) -> list[Threshold]:
    return [threshold for threshold in listed(thresholds) if not threshold.is_default]


def _without_trailing_zero(value: float) -> float:
    """Return 12 for 12.0, as a person would write it."""
    return int(value) if float(value).is_integer() and abs(value) < 2**53 else value
