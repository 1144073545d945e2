"""The plain-text layouts of public benchmark sets."""
