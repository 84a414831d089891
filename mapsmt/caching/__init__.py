"""Results kept between runs, by their content. Whatever goes wrong here costs only time."""
