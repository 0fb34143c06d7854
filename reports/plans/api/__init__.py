"""The API of the monitoring plan."""
