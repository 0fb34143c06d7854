"""Where a filing stands, with its revisions, its entry sheet and its files."""
