"""The what-if studies of a stored ship."""
