"""A wall above tunnels: its inputs, and what its results mean."""
