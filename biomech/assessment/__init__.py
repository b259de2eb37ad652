"""Turn a face's readings into an assessment: each movement's findings, its dynamics, and suggested grades."""
