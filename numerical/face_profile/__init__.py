"""A finite-element model of a deep tunnel's face."""
