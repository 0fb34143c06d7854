"""The window of a period: the time whose records its report reads, and the rule that says when that is enough."""
