"""What the host code of a file says about the launches of its kernels."""
