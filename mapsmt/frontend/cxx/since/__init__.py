"""Which sources a change can affect, through their includes and their builds."""
