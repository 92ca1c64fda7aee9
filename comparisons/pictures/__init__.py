"""Each problem's own sketch, charts and field views."""
