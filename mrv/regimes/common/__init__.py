"""What two or more regimes share."""
