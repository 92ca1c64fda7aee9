"""The methods against two published sets of measurements."""
