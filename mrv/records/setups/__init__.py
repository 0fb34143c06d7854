"""Which set-up holds at which time, by the plan's versions and the earlier values of ship.toml."""
