"""Reports, phases and histories in all their formats. Nothing here prints."""
