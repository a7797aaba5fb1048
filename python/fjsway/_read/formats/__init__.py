"""One file for each format. Each turns bytes into sheets, and gives no column a role."""
