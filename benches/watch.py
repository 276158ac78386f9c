"""How smoothly the real window shows a run of annealing, drawn without a GPU.

    python3 benches/watch.py

It needs a release build, Xvfb and xdotool, and runs on Linux. It counts the changes of the energy's trace in Xvfb's
frame buffer. Networks are looked for in the folder MFNG_NETWORKS. The exit status is 1 if a run misses a bound.
"""

import mmap
import os
import subprocess
import sys
import tempfile
import time
from itertools import pairwise
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
EXPLORER = os.environ.get("MFNG_EXPLORER", str(ROOT / "target/release/mfng-explorer"))
WIDTH, HEIGHT = 1440, 900
# Where the three buttons are, and the left, top, right and bottom of the trace.
BUTTONS = {"Power law": (336, 790), "Log-normal": (533, 790), "Bimodal": (730, 790)}
TRACE = (1150, 520, 1412, 850)
NETWORKS = ["lastfm-asia.csv", "facebook_combined.txt"]
LEAST_RATE, LONGEST_STALL = 20.0, 0.3
# A trace that stands for this many seconds has ended.
END = 2.5


def changes(screen: mmap.mmap) -> list[float]:
    """The times at which the trace changes, until it has ended."""
    left, top, right, bottom = TRACE
    rows = [len(screen) - 4 * WIDTH * (HEIGHT - y) for y in range(top, bottom)]
    times, seen = [time.monotonic()], None
    while time.monotonic() - times[-1] < END:
        now = [screen[row + 4 * left : row + 4 * right] for row in rows]
        # One frame reaches the buffer in parts.
        if now != seen and time.monotonic() - times[-1] > 0.012:
            times.append(time.monotonic())
            seen = now
        time.sleep(0.004)
    return times[1:]


def watch(name: str, screen: mmap.mmap, folder: str, file: list[str]) -> bool:
    def xdotool(*words: object) -> None:
        subprocess.run(["xdotool", *map(str, words)], check=True)

    environment = os.environ | {"MFNG_STATE_DIR": tempfile.mkdtemp(dir=folder)}
    with subprocess.Popen([EXPLORER, *file], env=environment, stderr=subprocess.DEVNULL) as window:
        try:
            xdotool(
                "search", "--sync", "--onlyvisible", "--name", "mfng", "windowmove", 0, 0, "windowfocus", "sleep", 3
            )
            if name in BUTTONS:
                xdotool("mousemove", *BUTTONS[name], "sleep", 0.3, "click", 1)
            xdotool("mousemove", 262, 2, "sleep", 1, "key", "F5")
            times = changes(screen)
        finally:
            window.terminate()
    seconds = times[-1] - times[0]
    rate, stall = (len(times) - 1) / max(seconds, 1), max((b - a for a, b in pairwise(times)), default=END)
    is_smooth = rate >= LEAST_RATE and stall <= LONGEST_STALL
    print(f"| {name} | {seconds:.1f} | {rate:.1f} | {stall:.2f} | {'reached' if is_smooth else 'MISSED'} |", flush=True)
    return is_smooth


def main() -> int:
    cases: dict[str, list[str]] = {name: [] for name in BUTTONS}
    if "MFNG_NETWORKS" in os.environ:
        cases |= {name: [str(Path(os.environ["MFNG_NETWORKS"]) / name)] for name in NETWORKS}
    with tempfile.TemporaryDirectory() as folder:
        command = ["Xvfb", "-noreset", "-displayfd", "1", "-fbdir", folder, "-screen", "0", f"{WIDTH}x{HEIGHT}x24"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
            try:
                assert server.stdout
                os.environ["DISPLAY"] = f":{server.stdout.readline().strip()}"
                with (Path(folder) / "Xvfb_screen0").open("rb") as file:
                    screen = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
                print("| run | seconds | frames a second | longest stall, s | bounds |\n|---|---|---|---|---|")
                reached = [watch(name, screen, folder, file) for name, file in cases.items()]
            finally:
                server.terminate()
    return 0 if all(reached) else 1


if __name__ == "__main__":
    sys.exit(main())
