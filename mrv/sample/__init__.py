"""Invented ships, as ordinary ship folders: one tanker's year, and the demo's fleet."""
