"""Read and write files: meshes, label volumes, markers, BVH clips, tables and versioned arrays."""
