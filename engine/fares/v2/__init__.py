"""Fares v2. `source` reads the files, `pricing` prices a finished journey, and `states` drafts the automaton.

Both of those take the rules from `legs` and `transfers`.
"""
