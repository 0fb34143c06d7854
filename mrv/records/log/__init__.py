"""What the events and the columns of the log mean."""
