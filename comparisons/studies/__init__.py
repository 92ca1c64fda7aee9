"""Studies made of many runs: refinement, sweeps and back-analysis."""
