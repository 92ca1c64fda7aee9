"""A wall above tunnels: the limiting tensile strain method, and exact elasticity."""
