"""Deliveries against the ship's own records: which stock received each one, when, and how much."""
