"""A beam on a foundation: the inputs, the stations and the examples."""
