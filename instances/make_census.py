"""Remake census.jsonl by running the command line for each order. It takes about 12 minutes on two cores."""

import json
import subprocess
import sys
from pathlib import Path

from cocyclic.files import atomic_write

COMPLETE_UP_TO, SYMMETRIC_UP_TO = 53, 57


def cocyclic(*arguments: str) -> str:
    return subprocess.run(
        [sys.executable, "-m", "cocyclic", *arguments], check=True, stdout=subprocess.PIPE, text=True
    ).stdout


def main() -> None:
    for t in ("15", "51", "57"):  # compile first, so that the times are of the search
        cocyclic("estimate", t, "--seconds", "0.1")
    release = cocyclic("--version").split()[-1]
    with atomic_write(Path(__file__).with_name("census.jsonl")) as census:
        for t in range(1, SYMMETRIC_UP_TO + 1, 2):
            arguments = ["count", str(t), *["--symmetric"] * (t > COMPLETE_UP_TO), "--json"]
            result = json.loads(cocyclic(*arguments))
            entry = {"version": 1, "command": " ".join(["cocyclic", *arguments]), "release": release}
            census.write(json.dumps({"t": t} | entry | result) + "\n")
            print(f"t = {t}: {result['matrices']} matrices in {result['seconds']} s", flush=True)


if __name__ == "__main__":
    main()
