"""Piles pushed sideways by ground movement."""
