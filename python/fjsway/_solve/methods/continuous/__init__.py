"""The methods that climb a gradient."""
