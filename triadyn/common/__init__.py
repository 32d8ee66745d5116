"""What every floor shares: checks, options, progress, memory and printing."""
