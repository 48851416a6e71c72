"""The plain timed graph that the paper's algorithms work on. Nothing here knows of GTFS."""
