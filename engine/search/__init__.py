"""The exact search: a multi-criteria connection scan that needs no index. docs/method.md explains it.

Read it from the top: `exact` chooses which scans to run, `scanner` runs one, `scan` is the kernel, and `bags` has its
labels and their dominance. `corridor` and `fares` prepare what lets a scan skip work.
"""
