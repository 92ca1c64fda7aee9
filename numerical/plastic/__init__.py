"""Elastic-perfectly-plastic ground, in plane strain and along a radius."""
