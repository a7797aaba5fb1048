"""The one interpreter of sheets: which column is which, and what its cells mean."""
