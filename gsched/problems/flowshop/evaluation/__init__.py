"""Job orders under change: what an insertion or a move would cost."""
