"""From bytes to text, numbers and dates, with where in the file each stood."""
