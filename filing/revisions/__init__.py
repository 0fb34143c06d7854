"""What a submitted revision holds: its files, its entry sheet and its changes."""
