"""Meshes of the ground round openings of any shape, with their linings."""
