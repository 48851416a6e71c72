"""From the bytes of extracts to a `Clipping`: the nodes, ways and relations that lie near the stops."""
