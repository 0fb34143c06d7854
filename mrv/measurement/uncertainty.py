"""Uncertainty of a monitoring method."""

import math
from collections.abc import Iterable


def combined_uncertainty_pct(parts_pct: Iterable[float]) -> float:
    """Add independent uncertainties in quadrature (ESSF guidance, section 3)."""
    return math.hypot(*parts_pct)
