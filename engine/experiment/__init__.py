"""The ACCTL paper's experiment: random queries on a plain graph, answered by the index and by Dijk-CCMTP."""
