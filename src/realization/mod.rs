//! Routes for sequences that boxes and switches cannot realize.
