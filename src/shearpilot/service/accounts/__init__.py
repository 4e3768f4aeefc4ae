"""Who is signed in, and what each caller may do."""
