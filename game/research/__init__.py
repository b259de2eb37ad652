"""This package holds the developers' tools: benchmarks, accuracy trials, and rebuilders of the computed files."""
