"""The stored monitoring plan: its versions and procedures."""
