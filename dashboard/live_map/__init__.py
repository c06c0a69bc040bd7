"""The interactive map, in the dashboard and in the HTML file. It draws a scene, and needs no internet."""
