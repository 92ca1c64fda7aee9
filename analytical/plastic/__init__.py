"""Closed forms for a deep circle in ground that yields."""
