"""Static pictures, drawn with matplotlib."""
