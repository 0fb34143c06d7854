"""The forms on board."""
