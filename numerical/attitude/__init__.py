"""Finite-element models of a lining pressed into the ground."""
