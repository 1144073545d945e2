"""The commands, in a file for each family. A function `x_command` is the command `gsched x`."""
