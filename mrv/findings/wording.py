"""Formats a finding's values for pages, documents and the terminal."""

from mrv.findings import Finding
from mrv.wording import Number

_SIGNIFICANT_DIGITS = 4
_MOST_DECIMALS = 9


def amount(value: float) -> str:
    """Format a number with four significant digits, or with all those before the point, and no trailing zeros."""
    exponent = int(f"{value:e}".partition("e")[2])
    decimals = max(_SIGNIFICANT_DIGITS - 1 - exponent, 0)
    text = str(Number(value, min(decimals, _MOST_DECIMALS)))
    if "." in text:
        return text.rstrip("0").rstrip(".")
    return text


def values_words(finding: Finding) -> str:
    """Return a text such as "Reported 240 t, expected 24.1 t". It is empty if the finding has neither value."""
    parts = []
    for name, value in (("reported", finding.reported), ("expected", finding.expected)):
        if value is not None:
            parts.append(f"{name} {amount(value)} {finding.unit}".strip())
    text = ", ".join(parts)
    return text[:1].upper() + text[1:]
