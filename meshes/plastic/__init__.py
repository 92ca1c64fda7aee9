"""Meshes for ground that yields."""
