"""Provide geometry that knows nothing of faces: rigid fits, triangle meshes, ray casting and closest points."""
