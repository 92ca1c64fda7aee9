"""Ground movement round advancing faces: the inputs, the stations and the examples."""
