"""What every subject shares: arrays, Arrow, draws, compiling, workers, errors and settings."""
