"""A finding's values, as pages, documents and the terminal show them."""

from mrv.findings import Finding
from mrv.wording import Number

_DIGITS = 4


def amount(value: float) -> str:
    """Four significant digits, or all before the point, without trailing zeros."""
    decimals = max(_DIGITS - 1 - int(f"{value:e}".partition("e")[2]), 0)
    text = str(Number(value, min(decimals, 9)))
    return text.rstrip("0").rstrip(".") if "." in text else text


def values_words(finding: Finding) -> str:
    """As "Reported 240 t, expected 24.1 t", or empty."""
    values = {"reported": finding.reported, "expected": finding.expected}
    named = [f"{name} {amount(value)} {finding.unit}".strip() for name, value in values.items() if value is not None]
    text = ", ".join(named)
    return text[:1].upper() + text[1:]
