"""Printed maps: the frame, what is drawn in it, its names, its legend and its page."""
