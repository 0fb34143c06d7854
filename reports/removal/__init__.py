"""Removing a ship that was added by mistake. It is done here because filings and FuelEU decisions can forbid it."""
