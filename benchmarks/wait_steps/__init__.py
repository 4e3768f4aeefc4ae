"""The steps of benchmarks/waits.py. They use the program from outside, so that any checkout can be timed."""
