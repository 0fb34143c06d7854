"""Sheets in which one row is not one record of one ship: how each shape is recognised, and how it is read."""
