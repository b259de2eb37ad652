"""Send a programme home from the console, and receive what comes back."""
