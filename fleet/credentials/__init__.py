"""What proves who is asking, besides a password: API tokens and the second factor."""
