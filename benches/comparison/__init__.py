"""The parts of `compare.py`. Peers import this package too, so it imports nothing."""
