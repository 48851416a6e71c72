"""How money, times and networks are put into words. No widgets, so any thread may call it."""
