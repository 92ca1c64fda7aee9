"""Stiffness of bolted rings: the inputs, the stations and the examples."""
