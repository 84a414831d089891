"""Reports, phases and histories as text, JSON, SARIF, DOT and SVG. Nothing here prints."""
