"""Roads, villages and facilities fetched from OpenStreetMap: the request, and the process that carries it out."""
