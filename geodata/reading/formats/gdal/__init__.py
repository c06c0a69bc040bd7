"""The formats that GDAL reads, and the guards that keep it to the one file that the user gave."""
