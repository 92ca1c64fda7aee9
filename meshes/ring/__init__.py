"""Meshes of a lining ring."""
