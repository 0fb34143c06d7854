"""The pages of the monitoring plan."""
