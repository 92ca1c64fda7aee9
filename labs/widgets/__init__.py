"""The answer boxes and the sliders. Each is an anywidget: a Python class, and a script that runs in the browser."""
