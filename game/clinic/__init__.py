"""Keep the clinic's patients, their treatment and their results, and report on them."""
