"""The result of a flip or a shift: its figures, its words and its stored forms."""
