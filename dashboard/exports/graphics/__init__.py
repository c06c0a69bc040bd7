"""Drawing on paper, for maps and documents alike: the canvas, fonts and charts."""
