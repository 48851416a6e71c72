"""Fares v1. `source` and `rules` read the files, and `pricing` prices a finished journey.

`states` drafts the automaton from the `offers` of each zone. `zones` has the meaning of `contains_id` for both.
"""
