"""Piles beside tunnels: the inputs, the stations and the examples."""
