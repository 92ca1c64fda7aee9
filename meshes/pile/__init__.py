"""The grid of the ground round a pile."""
