"""Meshes of a wall, and of the ground under it."""
