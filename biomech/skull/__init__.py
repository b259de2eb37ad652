"""Predict the skull beneath a head's surface (Nguyen 2020, chapter 4 and appendix B)."""
