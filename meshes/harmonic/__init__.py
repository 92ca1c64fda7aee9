"""Half cross-sections of layered ground, for models that do not change along their axis."""
