"""Who the clinic knows: the register of patients, their cards, and the therapists."""
