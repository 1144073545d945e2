"""The shop: operations with eligible machines, precedence arcs, release times and maintenance."""
