"""What users ask for: each verb checks its arguments, calls the core, and wraps the result."""
