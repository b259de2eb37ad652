"""This is the tracker's test bench. It compares what the tracker reads with faces whose true movement is known."""
