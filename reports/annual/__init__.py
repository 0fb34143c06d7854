"""One ship's year: its report, findings and questions, and the steps from a figure down to the readings."""
