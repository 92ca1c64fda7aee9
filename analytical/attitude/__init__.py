"""Ground pressure on a shield that runs off line."""
