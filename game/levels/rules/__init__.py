"""This package holds the parts that every level is made of, and the rules that several levels share."""
