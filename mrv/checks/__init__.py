"""The plausibility checks. They read the ledger and give findings, and they never change a figure.

A check is a function that takes a `Review` and yields findings. Each module lists its checks in `CHECKS`, and
`running.py` runs them all. `mrv.findings.catalogue` declares each check's id and traits.
"""
