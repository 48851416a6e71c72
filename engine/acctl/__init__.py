"""The ACCTL index on a plain graph: order, build, thin, query, restore and store. `ccmtp` is its baseline.

Each side is written once. Side 0 holds L⁻(v), the paths from hubs down to v in the graph. Side 1 holds L⁺(v) as the
same thing in the backward graph, so its times are negated and a label's `departure` is always the time at the hub.
"""
