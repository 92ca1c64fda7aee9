"""Refereeing a paper's table of inputs and claimed values."""
