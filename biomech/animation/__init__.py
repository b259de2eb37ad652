"""Animate faces: drive a mesh from a few points, retarget a performance, find kinematic regions, and show exertion."""
