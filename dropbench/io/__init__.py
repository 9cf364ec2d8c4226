"""Files to arrays and tables; results to files."""
