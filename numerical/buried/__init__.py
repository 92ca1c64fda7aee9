"""A beam in a hole in 3-D elastic ground. Its section moves down as a rigid shape, and slides freely along the hole."""
