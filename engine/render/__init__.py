"""Make meshes in code, light them, and draw the head."""
