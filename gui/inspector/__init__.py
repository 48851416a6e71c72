"""The label inspector: four pages, a plot and a map overlay, which share one `Session`."""
