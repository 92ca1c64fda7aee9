"""Inputs that several problems share: soil, layers, tunnels and linings."""
