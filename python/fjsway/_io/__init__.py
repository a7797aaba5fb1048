"""Reading networks from files, and writing results to them."""
