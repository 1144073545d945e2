"""What a routing problem is, what valid routes are, and where instances come from. No kernel is here."""
