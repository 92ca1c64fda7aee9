"""Teaching labs. A lesson holds a lab's inputs and exercises; its notebook holds the sliders and the charts."""
