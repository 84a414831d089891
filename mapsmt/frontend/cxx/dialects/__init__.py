"""What each language declares with no source: its prelude and its primitives. Data alone."""
