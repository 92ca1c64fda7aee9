"""The independent models. Nothing here takes a formula or a boundary value from a method that it checks."""
