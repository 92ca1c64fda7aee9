"""Geometry in, graded curved mesh with named boundaries out."""
