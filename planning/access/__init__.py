"""Access today: how far everybody is from the facilities that there are. `Access` in `analysis.py` is the way in."""
