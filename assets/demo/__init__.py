"""The generator of Halcyon Bay, a fictional region. Every name, line and fare in it is invented."""
