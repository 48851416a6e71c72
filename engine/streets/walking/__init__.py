"""The graph of walkable ways, and the searches on it. Lengths are whole millimetres, so that sums are exact."""
