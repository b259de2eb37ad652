"""Find a face's landmarks in pictures, with the networks, the per-side reading and optical flow."""
