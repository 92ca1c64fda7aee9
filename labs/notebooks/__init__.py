"""The marimo notebooks that `tunnelcheck lab` copies to a student's folder."""
