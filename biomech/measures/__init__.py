"""Find the head frame, and measure each side's movement in it in millimetres."""
