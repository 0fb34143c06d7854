"""Adding ships, handing them over, and engaging their verifiers."""
