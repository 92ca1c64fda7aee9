"""The bending stiffness of a bolted ring."""
