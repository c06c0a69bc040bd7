"""Where places join the repaired network, on foot and by vehicle."""
