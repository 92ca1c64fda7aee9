"""Tunnels of any shape, dug in stressed ground, with or without linings."""
