"""The commands of filing."""
