"""For each proven race, a CUDA program that launches the kernel on the witness."""
