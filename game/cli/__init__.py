"""This package is the `mimique` command: it declares the options, and prints the results."""
