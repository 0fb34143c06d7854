"""Formulas that turn readings into quantities. They are pure, and take numbers or whole columns."""
