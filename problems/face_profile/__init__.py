"""The convergence along a deep tunnel, near its face."""
