"""What is computed on request, as many small tasks, so that it can report progress and stop."""
