"""Pressure from a shield off line: the inputs, the stations and the examples."""
