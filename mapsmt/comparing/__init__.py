"""Running solvers side by side under equal limits, and reporting how they did."""
