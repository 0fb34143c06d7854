"""What differs between filing a ship's report and filing the company report."""
