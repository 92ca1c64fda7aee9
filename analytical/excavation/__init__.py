"""Exact solutions, series and design formulas for openings in stressed ground."""
