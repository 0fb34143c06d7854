"""Entering, correcting and reading records and their attachments."""
