"""Ground movement round tunnels: the inputs, the stations and the examples."""
