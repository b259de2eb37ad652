"""Plan and follow a patient's treatment: prescriptions, the day's programme, progress and advice."""
