"""What a kiosk keeps on its own disk of the records on its server."""
