"""Searches that need no index: the exact search on a timetable, and Dijk-CCMTP on a graph."""
