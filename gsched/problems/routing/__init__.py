"""Moving executors: tasks at workstations, served so that the sum of completion times is least."""
