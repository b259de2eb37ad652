"""These commands run the benchmarks, the accuracy trials and the rebuilders."""
