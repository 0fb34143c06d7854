"""Submitting a report, returning it, and opening a new revision."""
