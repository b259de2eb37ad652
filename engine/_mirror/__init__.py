"""Make the camera's picture into a therapy mirror, in which one half of the face is shown on both sides."""
