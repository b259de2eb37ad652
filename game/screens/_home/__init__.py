"""These screens serve a patient on their own computer, where there is no card, PIN or console."""
