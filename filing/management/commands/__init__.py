"""The commands for evidence packs and backups."""
