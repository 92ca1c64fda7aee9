"""Finite elements for openings in stressed, elastic ground."""
