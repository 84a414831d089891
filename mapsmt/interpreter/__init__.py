"""The semantics of the paper's Figure 5, with barriers: run a kernel or a protocol.

It judges every model that a solver finds, so it shares no logic with inference or the encoder.
"""

from mapsmt.interpreter.history import Ending, Event, Execution
from mapsmt.interpreter.scheduler import run
from mapsmt.interpreter.setup import Setup, ThreadId

__all__ = ["Ending", "Event", "Execution", "Setup", "ThreadId", "run"]
