"""Analyse files and arrays, with no window or database. `import mimique` is the public face of this package."""
