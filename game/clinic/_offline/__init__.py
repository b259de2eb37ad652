"""Signing in at a kiosk whose server is away."""
