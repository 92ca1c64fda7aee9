"""The plane-strain core that every two-dimensional model stands on."""
