"""The open questions of a report, what is at stake in each, and the standing that they leave each regime."""
