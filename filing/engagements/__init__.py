"""A verifier's list of reports, and the verifiers of the company report."""
