"""`gsched tune`: finds a setting on some instances, and holds it against the default on others."""
