"""The verifier's desk, and the comparisons with ship tracking and with other ships."""
