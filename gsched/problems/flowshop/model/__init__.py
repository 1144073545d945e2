"""What a flow shop is, what a valid schedule is, and where instances come from. No kernel is here."""
