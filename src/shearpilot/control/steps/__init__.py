"""The steps that a procedure is made of. Each has its own end condition."""
