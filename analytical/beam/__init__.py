"""Exact solutions for beams on springs."""
