"""Finite-element models of the ground round tunnels."""
