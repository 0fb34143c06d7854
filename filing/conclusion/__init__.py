"""The site visit, the opinion, its review, and the papers that are issued."""
