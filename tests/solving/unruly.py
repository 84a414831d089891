"""An SMT-LIB program that misbehaves at `check-sat`, in the way that its first argument names."""

import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path


def check_sat(mode):
    match mode:
        case "hang":
            signal.signal(signal.SIGTERM, signal.SIG_IGN)
            sleeper = [sys.executable, "-c", "import time; time.sleep(600)"]
            subprocess.Popen(sleeper, start_new_session=True)
            if len(sys.argv) > 2:
                Path(sys.argv[2]).touch()
            time.sleep(600)
        case "segfault":
            os.kill(os.getpid(), signal.SIGSEGV)
        case "exit":
            sys.exit("the licence has expired")
        case "greedy":
            hoard = []
            for _ in range(200):
                hoard.append(bytearray(10 << 20))
        case "endless":
            while True:
                sys.stdout.write("x" * 65536)
        case "noisy":
            sys.stderr.write("thinking\n" * 200_000)
            return "; a comment (\nunsat"
        case "nonsense":
            return "\x1b[31mbanana"
        case "error":
            return '(error "no (such) luck")\nunsat'
        case "zeros" | "no-model":
            return "sat"
    return mode


def main(mode):
    for line in sys.stdin:
        if line.startswith("(check-sat"):
            print(check_sat(mode), flush=True)
        elif line.startswith("(get-value"):
            zeros = " ".join(f"({name} 0)" for name in re.findall(r"s\d+", line))
            print(f"({zeros})" if mode == "zeros" else "((s0 pear))", flush=True)
        elif line.startswith("(assert") and mode == "deaf":
            print('(error "unknown operator")', flush=True)
        elif line.startswith("("):
            print("success", flush=True)


if __name__ == "__main__":
    main(sys.argv[1])
