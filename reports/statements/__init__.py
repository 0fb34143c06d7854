"""The EU ETS statement of a stored ship, for a voyage or a charter period."""
