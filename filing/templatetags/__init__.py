"""The template tags that other apps' pages use to show filing."""
