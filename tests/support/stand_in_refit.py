"""Stands in for the refit's process, and starts at once: `stand_in_refit.py FOLDER`.

It leaves COUNTY.started in the folder, reports progress until COUNTY.end appears, and prints that.
"""

import json
import os
import sys
import time
from pathlib import Path


class StandIn:
    def __init__(self, folder):
        self.folder, self.command = folder, (sys.executable, "-S", __file__, str(folder))

    def started(self, county):
        """Its process number, request and variables, or None."""
        path = self.folder / f"{county}.started"
        return json.loads(path.read_text()) if path.exists() else None

    def end(self, county, last_line):
        _write(self.folder / f"{county}.end", last_line)


def _write(path, text):
    path.with_suffix(".part" + path.suffix).write_text(text)
    path.with_suffix(".part" + path.suffix).replace(path)


def main(folder):
    request = json.load(sys.stdin)
    about = {"pid": os.getpid(), "request": request, "threads": os.environ["OMP_NUM_THREADS"]}
    _write(folder / f"{request['county']}.started", json.dumps(about))
    while not (end := folder / f"{request['county']}.end").exists():
        print(json.dumps({"share": 0.4, "stage": "Fitting."}), flush=True)
        time.sleep(0.02)
    print(end.read_text())


if __name__ == "__main__":
    main(Path(sys.argv[1]))
