"""The far quicker search for shops in which each job is one operation."""
