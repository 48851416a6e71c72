"""Fares v2. `source` reads the files, with `prices` and `rules`. `pricing` prices legs, and `states` drafts them.

Both of those take the rider's choices from `products`, `legs` and `transfers`.
"""
