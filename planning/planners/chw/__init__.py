"""Community health workers and their supervisors."""
