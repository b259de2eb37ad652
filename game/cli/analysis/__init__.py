"""These commands analyse a user's files. Each calls `mimique`, and prints or writes what it returns."""
