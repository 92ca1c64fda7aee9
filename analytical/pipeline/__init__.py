"""Published methods for a pipe in moving ground."""
