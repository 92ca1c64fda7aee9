"""Readers of what users store: case files, examples and tables."""
