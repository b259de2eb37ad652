"""Move records into and out of this computer: backups, the clinic's server, and a patient's home."""
