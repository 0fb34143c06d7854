"""The stored results of each ship and year. They can always be calculated again from the records."""
