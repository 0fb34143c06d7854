"""Emissions trading."""

from mrv.findings.check import Affects, Check, Doubt, Weight

ETS_NO_PROOF = Check(
    "ets-no-proof",
    "Note: renewable fuel whose CO₂ is paid for in the EU ETS, as no proof covers it.",
    "Correct the record, or explain the finding.",
    severities=("note",),
)
PROOF_UNCLEAR = Check(
    "proof-unclear",
    "A Sustainability that is neither a reference nor a plain no.",
    "Correct the record, or explain the finding.",
    doubt=Doubt(Weight.GUESS, Affects.PROOF),
)
ETS_CAPTURE = Check(
    "ets-capture",
    "CO₂ handed over with no receipt, or more than was captured; more captured than was emitted. A note for captured "
    "CO₂ that is not yet handed over.",
    "Correct the record, or explain the finding.",
    severities=("warning", "note"),
    doubt=Doubt(Weight.GUESS, Affects.STORED_CARBON),
)
ETS_ICE_CLASS = Check(
    "ets-ice-class",
    "The rebate is claimed for an ice class that does not earn it.",
    "Correct the record, or explain the finding.",
)
ETS_ISLAND_PORT = Check(
    "ets-island-port",
    "A ferry's call on a listed island, at a port that is not known to be listed.",
    "Correct the record, or explain the finding.",
    doubt=Doubt(Weight.GUESS, Affects.EXEMPT_ROUTES),
)
ETS_PUBLIC_SERVICE = Check(
    "ets-public-service",
    "A ferry between Piraeus and Cyprus, which is exempt only under the public service contract.",
    "Correct the record, or explain the finding.",
    doubt=Doubt(Weight.GUESS, Affects.EXEMPT_ROUTES),
)
ETS_SCHEDULE = Check(
    "ets-schedule",
    "Exempt routes are taken from a schedule that has other routes too; the law wants those voyages one by one.",
    "Correct the record, or explain the finding.",
)
UK_ETS_CLAIM = Check(
    "uk-ets-claim",
    "Note: certified fuel burnt in the UK ETS, for which the plan makes no claim.",
    "Correct the record, or explain the finding.",
    severities=("note",),
)
