"""Tools for those who develop Mimique: benchmarks, accuracy trials, and rebuilders of the computed files."""
