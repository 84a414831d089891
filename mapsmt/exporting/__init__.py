"""Writing the checker's queries as benchmarks for the SMT-LIB library."""
