"""The run's SQLite file: written as the test goes, and read by everything that comes after."""
