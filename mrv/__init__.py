"""Monitoring, reporting and verification of ships' greenhouse gas emissions."""

__version__ = "0.2.0"
