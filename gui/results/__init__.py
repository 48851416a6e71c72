"""The options as cards, and what stands in their place when there are none."""
