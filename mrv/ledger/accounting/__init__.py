"""From what the methods measured to the ledger's parts, with a stand-in for every gap."""
