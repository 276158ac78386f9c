"""Runs the manual's commands as they are written, in order, in an empty folder.

python3 tests/manual.py PATH_OF_MFNG
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PAGES = ["docs/commands.md", "docs/fitting.md", "README.md"]


def blocks(page: str, language: str) -> list[str]:
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


def main() -> None:
    path = f"{Path(sys.argv[1]).resolve().parent}{os.pathsep}{os.environ['PATH']}"
    environment = {**os.environ, "PATH": path, "SLURM_ARRAY_TASK_ID": "1"}
    scripts = [
        script
        for page in PAGES
        for script in blocks(page, "sh")
        if re.search(r"^(parallel )?mfng ", script, re.MULTILINE)
    ]
    assert len(scripts) > 10
    with tempfile.TemporaryDirectory() as folder:
        for script in scripts:
            if script.startswith("parallel") and not shutil.which("parallel"):
                print("Skipped, since GNU parallel is not installed:", script, end="")
                continue
            subprocess.run(
                ["bash", "-eo", "pipefail", "-c", script],
                cwd=folder,
                env=environment,
                check=True,
                stdout=subprocess.DEVNULL,
            )
    print(f"The manual's {len(scripts)} examples are done.")


if __name__ == "__main__":
    main()
