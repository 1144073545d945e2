"""The process and its surroundings: time, memory, files and messages."""
