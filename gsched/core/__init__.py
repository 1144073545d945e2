"""What every model shares: schedules, results, budgets, the driver and the kernel toolkit."""
