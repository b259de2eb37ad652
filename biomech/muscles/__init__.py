"""Model the facial muscles as lines from the skull to the skin (Nguyen 2020, chapter 5)."""
