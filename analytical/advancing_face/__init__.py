"""Ground movement round advancing faces, in closed form."""
