"""What a query makes best."""

EARLIEST, LATEST, SHORTEST = range(3)
