"""Published longitudinal profiles of a deep tunnel's convergence."""
