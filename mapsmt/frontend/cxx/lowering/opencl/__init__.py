"""The notions onto which the table of OpenCL's built-in functions maps them."""
