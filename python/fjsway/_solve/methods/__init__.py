"""The methods. Each takes a Problem and returns an Outcome."""
