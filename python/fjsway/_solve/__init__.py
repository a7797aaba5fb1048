"""flip and shift, their methods and their bounds."""
