"""Keys and values: gsched's own YAML and JSON, and other programs' files."""
