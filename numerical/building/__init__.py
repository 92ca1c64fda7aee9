"""A wall above tunnels, by finite elements."""
