"""How much an answer depends on inputs that no one knows exactly."""
