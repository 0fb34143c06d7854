"""The readings that a data logger posts."""
