"""A jointed tunnel under crossings: the inputs, the stations and the examples."""
