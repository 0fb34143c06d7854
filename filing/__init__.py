"""Filing a report: its revisions, their stages, and the verifier's work on them."""
