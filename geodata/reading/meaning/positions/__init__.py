"""Doubts about the order, columns or system of coordinates, which the other layers settle, or else the user."""
