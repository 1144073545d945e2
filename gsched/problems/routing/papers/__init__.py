"""The methods of Józefczyk (2004), to be read beside the paper."""
