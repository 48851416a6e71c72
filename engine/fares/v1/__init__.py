"""Fares v1. `source` reads the files, `pricing` prices a finished journey, and `states` drafts the automaton."""
