"""The pages of one ship's year."""
