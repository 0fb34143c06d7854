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
        Threshold(name, _plain(getattr(thresholds, name)), _plain(info.default), info.description or "")
        for name, info in Thresholds.model_fields.items()
    ]


def not_default(thresholds: Thresholds) -> list[Threshold]:
    return [own for own in listed(thresholds) if not own.is_default]


def _plain(value: float) -> float:
    """12, not 12.0, as a person writes it."""
    return int(value) if float(value).is_integer() and abs(value) < 2**53 else value
