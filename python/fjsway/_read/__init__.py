"""Files and objects to checked arrays: bytes → sheets → columns with roles → a structure."""
