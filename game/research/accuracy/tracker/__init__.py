"""The test bench of the tracker: faces whose true movement is known, and what is read from them."""
