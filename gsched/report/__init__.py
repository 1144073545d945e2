"""What people look at: results in, files out."""
