"""The invented ships. No name, number or figure is a real ship's."""
