"""Text with a row to a line: tables, matrices and adjacency lists."""
