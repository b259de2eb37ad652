"""Keep track of the people whom the clinic knows: the patients, with their cards, and the therapists."""
