"""The verifier's assessment of a monitoring plan."""
