"""The verifier's findings: misstatements, non-conformities and recommendations."""
