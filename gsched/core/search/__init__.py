"""What every search works with: its declaration, budget, run and driver, and CP-SAT."""
