"""Finite-element models of a tunnel under crossings."""
