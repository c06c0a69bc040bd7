"""What-ifs about roads, for any page with a map: closing one, drawing one, and the list of those in force."""
