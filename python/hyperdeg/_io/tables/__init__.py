"""The one layer of tables under edge lists, degree files and community files.

The core cuts text into a `Table`, so comments, quotes and padding mean the same in all three. `delimiters`
finds where to cut, and `cells` tells what a cell or a heading is.
"""
