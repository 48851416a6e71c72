"""The exact search: a multi-criteria A* over patterns, which needs no index. docs/method.md explains it.

Read it from the top: `exact` chooses which passes to run, `passes` runs one, and `expand` is the kernel. `labels` has
its labels and their dominance, and `targets` its results. `landmarks`, `corridor` and `fares` let a pass skip work.
"""
