"""The stored revisions of a report, and the verifier's work on them."""

from filing.models.revisions import Revision, Step
from filing.models.verification import CrossCheck, Issuance, Opinion, Post, Review, Tick, VerifierFinding, Visit

__all__ = [
    "CrossCheck",
    "Issuance",
    "Opinion",
    "Post",
    "Review",
    "Revision",
    "Step",
    "Tick",
    "VerifierFinding",
    "Visit",
]
