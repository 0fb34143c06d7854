"""Emissions trading."""

from mrv.findings.check import Affects, Check, Doubt, Weight

ETS_NO_PROOF = Check(
    "ets-no-proof",
    "No proof for the EU ETS",
    "The CO₂ of renewable fuel is paid for in the EU ETS, because no proof covers it.",
    "Enter the proof of sustainability on the delivery note.",
    severities=("note",),
)
PROOF_UNCLEAR = Check(
    "proof-unclear",
    "Proof of sustainability unclear",
    "A proof of sustainability is neither a reference nor a plain no.",
    "Enter only the proof's number.",
    doubt=Doubt(Weight.GUESS, Affects.PROOF),
)
ETS_CAPTURE = Check(
    "ets-capture",
    "Captured CO₂",
    "CO₂ was handed over with no receipt, more was handed over than captured, or more was captured than emitted. It "
    "is a note for captured CO₂ that is not yet handed over.",
    "Enter the receipt, and check the tonnes.",
    severities=("warning", "note"),
    doubt=Doubt(Weight.GUESS, Affects.STORED_CARBON),
)
ETS_ICE_CLASS = Check(
    "ets-ice-class",
    "Ice class earns no rebate",
    "The rebate is claimed for an ice class that does not earn it.",
    "Correct the ice class, or remove the claim.",
)
ETS_ISLAND_PORT = Check(
    "ets-island-port",
    "Island port not listed",
    "A ferry calls on a listed island, at a port that is not known to be listed.",
    "Check whether the exemption covers this port.",
    doubt=Doubt(Weight.GUESS, Affects.EXEMPT_ROUTES),
)
ETS_PUBLIC_SERVICE = Check(
    "ets-public-service",
    "Public service route",
    "A ferry sails between Piraeus and Cyprus, which is exempt only under the public service contract.",
    "Confirm that the ship sails under that contract.",
    doubt=Doubt(Weight.GUESS, Affects.EXEMPT_ROUTES),
)
ETS_SCHEDULE = Check(
    "ets-schedule",
    "Exempt routes in a schedule",
    "Exempt routes are taken from a schedule that also has other routes. The law asks for those voyages one by one.",
    "Report the voyages one by one, or agree on the schedule with the verifier.",
)
UK_ETS_CLAIM = Check(
    "uk-ets-claim",
    "No claim in the UK ETS",
    "Certified fuel was burnt within the UK ETS, but the plan makes no claim for it.",
    "Add the claim to the plan if you want the reduction.",
    severities=("note",),
)
