"""A jointed tunnel under a crossing: stiffnesses, loads and the paper's finite differences."""
