"""Field views: PyVista, or matplotlib where there is no OpenGL."""
