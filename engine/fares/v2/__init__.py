"""Fares v2. `source` reads the files, `pricing` prices a finished journey, and `states` drafts the automaton.

Both of those take the rules from `products`, `legs` and `transfers`.
"""
