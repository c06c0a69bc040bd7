"""Mobile tours: where a mobile unit stops, weighed on staff time, walking distance and coverage."""
