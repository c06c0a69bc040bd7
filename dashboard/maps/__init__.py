"""Maps: a scene says what to draw, and the live map, the HTML file and the print map draw it."""
