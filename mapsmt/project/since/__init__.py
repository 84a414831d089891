"""`--since`: the files that a change can affect. In doubt a file is affected. Nothing is parsed."""
