"""What people look at: charts, tables as text, and the HTML page."""
