"""What the two scripts on the census share: running the command line, and replacing a line."""

import json
import subprocess
import sys
from pathlib import Path
from typing import Any

from cocyclic.files import atomic_write

CENSUS = Path(__file__).parent.parent / "cocyclic" / "known" / "census.jsonl"


def run(*arguments: str) -> str:
    command = [sys.executable, "-m", "cocyclic", *arguments]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def stored() -> dict[int, dict[str, Any]]:
    return {line["t"]: line for line in map(json.loads, CENSUS.read_text().splitlines())}


def store(line: dict[str, Any]) -> None:
    lines = stored() | {line["t"]: line}
    with atomic_write(CENSUS) as stream:
        stream.writelines(json.dumps(lines[t], separators=(",", ":")) + "\n" for t in sorted(lines))
