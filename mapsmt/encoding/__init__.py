"""From phases to queries: the questions that a solver is asked."""
