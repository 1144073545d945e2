"""What a schedule means to a planner: late orders, loads and delays. Every output draws on it."""
