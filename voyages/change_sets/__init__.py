"""What each write changed, and who made it."""
