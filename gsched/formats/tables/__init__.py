"""Tables: cells, then the role of each column, then the instance."""
