"""The ledger's stays, voyages and intervals, with their distance, hours and cargo."""
