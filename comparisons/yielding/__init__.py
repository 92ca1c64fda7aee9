"""What the problems with a strength share: the yield check of elastic results, and fe-plastic's declaration."""
