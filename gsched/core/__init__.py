"""What every model shares: schedules, results, budgets and the driver."""
