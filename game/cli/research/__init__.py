"""The commands that run benchmarks, accuracy trials and rebuilders."""
