"""A pipe on springs and in the continuum, by finite elements."""
