"""The report as one page that loads nothing. Whatever comes from a user is escaped."""
