"""A ship's set-up: the versions of its ship.toml and its tank tables."""
