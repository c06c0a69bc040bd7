"""Bytes to cells and shapes, one file a format. Nothing here knows what a column means."""
