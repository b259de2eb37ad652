"""This package draws the people on the stage: their bodies, clothes and hair, and the avatars to choose from."""
