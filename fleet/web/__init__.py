"""What every page shares: forms, typed values, views and error pages."""
