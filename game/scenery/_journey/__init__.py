"""Build and paint the garden that grows with a patient's days of practice. Sizes are in metres."""
