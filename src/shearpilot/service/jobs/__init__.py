"""Heavy work, such as a report, in processes of its own."""
