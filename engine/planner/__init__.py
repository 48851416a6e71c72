"""The public planner, and how it chooses between the index and the search."""
