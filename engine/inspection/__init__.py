"""A read-only view of an index, for someone learning or debugging it. `Inspector` is the way in."""
