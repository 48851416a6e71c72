"""The exact search, which needs no index. docs/method.md explains it.

Read it from the top. `exact` is the door, and `solver` has the steps of one answer. `outlines` chooses the sweeps that
find its times and fares, with the kernel `sweep`. `passes` then finds its rides, with the kernel `expand`. `profiles`
repeats that over a span of departures.
"""
