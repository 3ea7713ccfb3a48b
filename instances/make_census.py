"""Remake lines of the census by running the command line. `cocyclic census` shows the CPU time of each."""

import argparse
import json
import subprocess
import sys
from pathlib import Path

from cocyclic.files import atomic_write
from cocyclic.known.entries import census, census_line

CENSUS = Path(__file__).with_name("census.jsonl")
LAST_WITH_CLASSES = 28


def cocyclic(*arguments: str) -> str:
    return subprocess.run(
        [sys.executable, "-m", "cocyclic", *arguments], check=True, stdout=subprocess.PIPE, text=True
    ).stdout


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("orders", nargs="*", type=int, metavar="T", help="default: all, each with its own scope")
    parser.add_argument("--symmetric", action="store_true", help="search only the symmetric diagrams of the given T")
    parser.add_argument("--checkpoints", type=Path, metavar="DIR", help="keep each order's progress in DIR/T")
    options = parser.parse_args()
    release = cocyclic("--version").split()[-1]
    searches = dict.fromkeys(options.orders, options.symmetric)
    for t, symmetric in (searches or {entry.t: entry.goal == "symmetric" for entry in census()}).items():
        arguments = [str(t), *["--symmetric"] * symmetric, "--json"]
        checkpoint = ["--checkpoint", str(options.checkpoints / str(t))] if options.checkpoints else []
        name = "classes" if t <= LAST_WITH_CLASSES else "count"  # `classes` runs the same count, and prints its keys
        result = json.loads(cocyclic(name, *arguments, *checkpoint))
        lines = {json.loads(line)["t"]: line for line in CENSUS.read_text().splitlines(keepends=True)}
        lines[t] = census_line(result, " ".join(["cocyclic count", *arguments]), release)
        with atomic_write(CENSUS) as stream:
            stream.writelines(lines[order] for order in sorted(lines))
        print(f"t = {t}: {result['matrices']} matrices in {result['seconds']} s", flush=True)


if __name__ == "__main__":
    main()
