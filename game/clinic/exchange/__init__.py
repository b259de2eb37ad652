"""Move records into and out of this computer: backups, and the clinic's server."""
