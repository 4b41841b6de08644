"""The benchmarks of the search. See `python -m benchmarks.search --help`."""
