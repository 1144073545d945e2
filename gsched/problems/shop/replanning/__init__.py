"""Planning again: what the facts leave is an ordinary shop, which is solved from the old plan pushed later."""
