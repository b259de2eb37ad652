"""These modules serve the commands that write and read backups."""
