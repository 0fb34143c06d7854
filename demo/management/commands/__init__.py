"""The command that starts the demo."""
