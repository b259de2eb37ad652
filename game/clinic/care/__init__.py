"""A patient's treatment: prescriptions, the day's programme, progress and advice."""
