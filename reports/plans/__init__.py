"""A stored ship's monitoring plan: the draft, its versions and its procedures."""
