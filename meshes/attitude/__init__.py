"""Meshes of the ground round a shield that runs off line."""
