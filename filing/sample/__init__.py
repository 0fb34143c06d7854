"""The sample of voyages that a verifier checks against their records."""
