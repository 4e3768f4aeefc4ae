"""What the service keeps on disk: runs, plans and the lab's records."""
