"""Section and solid models of a bolted ring."""
