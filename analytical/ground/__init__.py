"""Ground movement round tunnels in an elastic half-plane."""
