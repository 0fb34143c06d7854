"""The set-up: what ship.toml may hold, and how it is read."""
