"""Model the head: its template, its expressions, and fitting its shape and texture to a patient."""
