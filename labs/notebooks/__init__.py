"""The parts of the marimo notebooks that `tunnelcheck lab` writes to a student's folder."""
