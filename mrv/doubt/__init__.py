"""Doubt as a part of the result: the open questions on a report, and the standing that they leave each regime."""
