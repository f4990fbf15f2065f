"""The values that every floor shares, the errors, and the checks that bring arguments to one form."""
