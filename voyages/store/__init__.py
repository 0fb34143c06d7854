"""Stored records as the library reads them, and the results calculated from them."""
