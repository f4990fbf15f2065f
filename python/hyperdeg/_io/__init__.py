"""Files: one layer of text and tables, and on it those of hypergraphs, degrees and communities."""
