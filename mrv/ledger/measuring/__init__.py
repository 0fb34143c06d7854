"""The monitoring methods. Each turns its readings into quantities, and leaves a gap where they have failed."""
