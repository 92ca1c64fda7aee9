"""Meshes of the ground round tunnels."""
