"""One scenario solved for many cases. Worker processes import this before NumPy, so it imports nothing."""
