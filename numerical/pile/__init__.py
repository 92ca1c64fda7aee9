"""Piles on springs, and in an elastic half-space."""
