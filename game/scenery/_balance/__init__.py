"""This package builds the meshes of the balance levels: the balance, its loads and the gardener."""
