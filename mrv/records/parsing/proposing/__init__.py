"""The parts of the proposer, which `proposals.py` puts together."""
