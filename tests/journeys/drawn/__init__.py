"""Random regions for the comparison with brute force. They build on the feeds of tests/fares/random_feeds.py."""
