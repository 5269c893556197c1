"""Times plain writes of a frame's size, and puts the seconds in the file that is named."""

import os
import sys
import time
import tty
from pathlib import Path

if __name__ == "__main__":
    tty.setraw(0)
    os.write(1, b"\x1b[c")  # After this query the host only drains.
    os.read(0, 100)
    times = []
    for _ in range(200):
        time.sleep(1 / 30)
        began = time.perf_counter()
        os.write(1, b"x" * 450_000)
        times.append(f"{time.perf_counter() - began}\n")
    Path(sys.argv[1]).write_text("".join(times))
