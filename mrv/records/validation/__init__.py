"""Faults and omissions that show only when tables are compared with each other and with the set-up."""
