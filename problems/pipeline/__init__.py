"""A pipe in moving ground: the inputs, the stations and the examples."""
