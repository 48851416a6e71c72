"""A tariff as an automaton, whatever the version of its fares.

`model` says what one is. A feed's `classes` are its alphabet. Its states are explored into a `draft`, which is then
made small by `minimise`. Kernels look up its `moves`.
"""
