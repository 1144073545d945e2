"""From a config to the plan of its runs."""
