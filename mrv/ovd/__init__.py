"""Writes a ship's records as DNV's Operational Vessel Data (OVD), version 3.13."""
