"""The data that the stages hand to one another. Nothing here imports a stage."""
