"""The thresholds of the checks, for a company and for one ship."""
