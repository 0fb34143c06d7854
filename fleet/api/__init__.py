"""What every endpoint of the API shares: signing in, errors, paging, parsing and the schema."""
