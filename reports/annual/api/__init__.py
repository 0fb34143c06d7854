"""The API of one ship's year."""
