"""Importing a ship's files into the database."""
