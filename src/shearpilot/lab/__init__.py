"""The lab's records: jobs, samples and tests, with their amendments, checks and certificates. Internal."""
