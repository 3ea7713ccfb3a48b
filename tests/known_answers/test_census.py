"""The installed census: what it covers, that it adds up, and that no search reads it."""

import json
import re
import subprocess
import sys

import pytest
from known import COUNTS, EVEN_CLASSES, EVEN_COUNTS, EVEN_SYMMETRIC_ORBITS, PUBLISHED, ROOT, counted, run, run_json

import cocyclic
from cocyclic import InputError, Orbit
from cocyclic.known.entries import census_line
from cocyclic.known.turyn import turyn
from cocyclic.search.plan import THEOREMS

ENTRIES = cocyclic.census()


def test_it_covers_every_order():
    scopes = {entry.t: entry.scope for entry in ENTRIES}
    assert list(scopes) == sorted(scopes) and len(scopes) == len(ENTRIES)
    assert all(scopes[t] == "complete" for t in (*range(1, 64), 65, 66, 68, 69, 70, 74, 75, 76, 78, 81, 82, 87))
    assert {*range(64, 80, 2)} <= scopes.keys()


@pytest.mark.parametrize("entry", ENTRIES, ids=lambda entry: str(entry.t))
def test_an_entry_adds_up_and_agrees_with_the_published_counts(entry):
    t, whole, found = entry.t, entry.scope == "complete", entry.record()["found"]
    assert entry.complete == whole and entry.cpu_seconds >= 0 and entry.goal == ("all" if whole else "symmetric")
    assert entry.command == f"cocyclic count {t}{' --symmetric' * (not whole)} --json"
    assert whole == (entry.non_symmetric is not None) == (entry.non_symmetric_orbits is not None)
    matrices = entry.symmetric + (entry.non_symmetric or 0)
    orbits = entry.symmetric_orbits + (entry.non_symmetric_orbits or 0)
    assert (entry.matrices, entry.orbits) == ((matrices, orbits) if whole else (None, None))
    assert entry.all_found == (len(found) == orbits) == (sum(r["orbit_size"] for r in found) == matrices)
    assert len({tuple(record["coboundaries"]) for record in found}) == len(found)
    assert (entry.classes is not None) == (t <= 28) and entry.classes == EVEN_CLASSES.get(t, entry.classes)
    assert entry.symmetric_orbits == EVEN_SYMMETRIC_ORBITS.get(t, entry.symmetric_orbits)
    if t in COUNTS:
        assert (entry.matrices, entry.orbits) == COUNTS[t]
    if t in EVEN_COUNTS:
        assert (entry.matrices, entry.symmetric, entry.orbits, entry.non_symmetric_orbits) == EVEN_COUNTS[t]


@pytest.mark.parametrize("most", [10, pytest.param(None, marks=pytest.mark.slow)])
def test_the_representatives(most):
    for entry in ENTRIES:
        for record in entry.record()["found"][:most]:
            verdict = cocyclic.check(cocyclic.Diagram.from_coboundaries(entry.t, record["coboundaries"]))
            assert verdict.hadamard and verdict.orbit.record() == record


def test_it_has_the_published_orbits():
    for diagram in (*PUBLISHED, turyn(61), turyn(75), turyn(87)):
        assert Orbit.of(diagram).representative.basis_form() in cocyclic.census(diagram.t).representatives


def test_a_file_of_version_1_opens_and_has_the_same_orbits():
    stored = [item.diagram for item in cocyclic.read(ROOT / "tests" / "fixtures" / "census-v1.jsonl")]
    lines = (ROOT / "cocyclic" / "known" / "census.jsonl").read_text().splitlines(keepends=True)
    odd = "".join(line for line in lines if json.loads(line)["t"] in range(1, 59, 2))
    assert stored == [item.diagram for item in cocyclic.parse(odd)] != []
    with pytest.raises(InputError, match="upgrade"):
        cocyclic.parse(odd.replace('"version":2', '"version":3'))


def test_a_result_that_found_nothing_holds_no_item():
    none, some = (json.dumps(cocyclic.census(t).record()) + "\n" for t in (35, 37))
    assert len(cocyclic.parse(none + some + none)) == len(cocyclic.parse(none + some, form="records")) == 4
    with pytest.raises(InputError, match="holds no diagram"):
        cocyclic.parse(none)


def test_a_line_is_made_from_a_whole_count_only():
    result = cocyclic.count(9).record()
    line, stored = json.loads(census_line(result, "", "")), cocyclic.census(9).record()
    assert (
        result.keys() - {"by_cocycle", "example", "shard"} <= line.keys() == stored.keys()
        and line["found"] == stored["found"]
    )
    with pytest.raises(ValueError, match="not complete"):
        census_line(result | {"complete": False}, "", "")


@pytest.mark.slow
def test_what_was_not_searched_is_null():
    done = run("census", 71, "--json")
    record = json.loads(done.stdout)
    assert done.returncode == 3 and record.keys() == ENTRIES[0].record().keys() and record["complete"] is False
    assert [record[key] for key in ("matrices", "symmetric", "non_symmetric", "orbits")] == [None] * 4
    assert run_json("census", 47)["matrices"] == 0 and run_json("census", 64)["non_symmetric"] is None


@pytest.mark.slow
def test_the_table_and_the_picture(tmp_path):
    rows = {line.split()[0]: line.split()[1:] for line in run("census").stdout.splitlines()}
    assert rows["9"][:6] == ["complete", "3240", "2376", "864", "4", "3"]
    assert rows["64"][:3] == ["symmetric", "only", "-"] and rows["64"][4:7] == ["-", "-", "69960"]
    assert rows["81"][-1] == "nothing" and rows["69"][-5:] == ["Bright", "et", "al.", "2020", "(symmetric)"]
    assert run("census", "--plot", tmp_path / "census.svg").returncode == 0
    assert "no matrix: t = 35, 47, 53, 59, 65, 81" in (tmp_path / "census.svg").read_text()


def test_the_manual_has_the_same_counts():
    page = (ROOT / "docs" / "census.md").read_text("utf-8")
    for e in ENTRIES:
        whole = e.scope == "complete"
        cells = e.t, e.matrices if whole else None, e.symmetric, e.symmetric_orbits, e.non_symmetric_orbits, e.classes
        assert f"| {' | '.join('–' if cell is None else str(cell) for cell in cells)} |" in page


def test_the_manual_has_the_same_confirmations():
    page = (ROOT / "docs" / "census.md").read_text("utf-8")
    table = page.split("| `confirmed_by` | t |\n|---|---|\n")[1].split("\n\n")[0]
    rows = [line.strip("| ").split(" | ") for line in table.splitlines()]
    printed = {(source, int(t)) for source, orders in rows for t in orders.split(", ")}
    assert printed == {(source, entry.t) for entry in ENTRIES for source in entry.confirmed_by or ["nothing"]}


def test_the_manual_has_the_same_counts_over_all_cocycles():
    page = (ROOT / "docs" / "census.md").read_text("utf-8")
    for entry in (entry for entry in ENTRIES if entry.all_cocycles and entry.t > 1):
        counts = entry.all_cocycles
        cells = entry.t, *counts["by_type"].values(), counts["matrices"], counts["classes"] or "–"
        assert f"| {' | '.join(map(str, cells))} |" in page


def test_the_index_of_the_proofs_has_the_theorems_of_each_line():
    page = (ROOT / "docs" / "proofs" / "README.md").read_text("utf-8")
    rows = re.findall(r"(?m)^\| ([0-9, ]+) \| (.*) \|$", page)
    listed = {int(t): set(re.findall("`(.*?)`", names)) for orders, names in rows for t in orders.split(",")}
    assert listed == {entry.t: set(entry.stored["relies_on"]) for entry in ENTRIES}
    assert [name for name in THEOREMS if f"`{name}`" not in page.split("## What each line")[0]] == []


def test_no_search_reads_it():
    program = """
import sys, cocyclic
from cocyclic.cli.app import app
sys.addaudithook(lambda event, arguments: event == "open" and "census" in str(arguments[0]) and print("READ"))
for command in sys.argv[1:]:
    app(command.split(), standalone_mode=False)
"""
    for commands, reads in ((["count 11", "list 3 --quiet", "hunt 9"], False), (["find 11"], True)):
        done = subprocess.run([sys.executable, "-c", program, *commands], capture_output=True, text=True, check=True)
        assert ("READ" in done.stdout) == reads


@pytest.mark.slow
@pytest.mark.parametrize("t", [30, 32, 34, 36, 38, 42, 44, 45, 46, 50, 51, 54, 57, 63])
def test_a_fresh_count_gives_the_stored_one(t):
    """Of these, 32, 36, 44, 50 and 54 have non-symmetric diagrams."""
    stored, fresh = cocyclic.census(t).record(), counted(t).record()
    for key in ("complete", "matrices", "symmetric", "non_symmetric", "williamson", "orbits"):
        assert fresh[key] == stored[key], key
    assert (fresh["non_symmetric"] > 0) == (t in (32, 36, 44, 50, 54))
    assert {str(record) for record in stored["found"]} <= {str(record) for record in fresh["found"]}
