"""What keeps the kernels readable beside their pages."""

import ast
import re

import pytest
from known import ROOT

KERNELS = sorted((ROOT / "solvers").rglob("*.py"))
SOURCES = sorted(
    {path.resolve() for path in (ROOT / "cocyclic").rglob("*.py")} | {*KERNELS, *ROOT.glob("[ev]*/**/*.py")}
)
COMPILED = {"kernel", "lean_kernel", "helper", "leaf", "inlined", "instruction"}
ON_BITS = (ast.BitAnd, ast.BitOr, ast.BitXor, ast.LShift, ast.RShift)


def nodes(path, kinds):
    return [node for node in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(node, kinds)]


@pytest.mark.parametrize(
    ("page", "tables"),
    [
        ("sieve", 1),
        ("lift", 1),
        ("fives", 1),
        ("twists", 1),
        ("symmetry", 2),
        ("gluing", 2),
        ("even", 2),
        ("constraints", 1),
    ],
)
def test_each_step_of_a_page_leads_to_a_function_that_names_it(page, tables):
    sections = (ROOT / "docs" / f"{page}.md").read_text("utf-8").split("| step | what it does |")[1:]
    assert len(sections) == tables
    for section in sections:
        rows = re.findall(r"(?m)^\| (\d+) \| [^|]+ \| `(\S+\.py)` \| (.+) \|$", section)
        numbers = [str(number) for number in range(1, len(rows) + 1)]
        assert [number for number, _, _ in rows] == numbers == re.findall(r"(?m)^\*\*Step (\d+)", section) != []
        folder = ROOT / re.match(r" file in `(\w+)/`", section)[1]
        for number, file, names in rows:
            defined = {node.name: node for node in nodes(folder / file, ast.FunctionDef | ast.ClassDef)}
            for name in re.findall(r"`(\w+)`", names):
                assert re.search(rf"\b[Ss]tep {number}\b", ast.get_docstring(defined[name])), (file, name)


def test_every_compiled_function_has_a_docstring_that_stands_alone():
    compiled = [
        (path.name, node.name, ast.get_docstring(node))
        for path in KERNELS
        for node in nodes(path, ast.FunctionDef)
        if any(getattr(decorator, "id", None) in COMPILED for decorator in node.decorator_list)
    ]
    assert len(compiled) > 150
    assert [(file, name) for file, name, text in compiled if not text or "Returns as" in text] == []


def test_brackets_stand_where_an_operator_on_bits_meets_another():
    bare = []
    for path in SOURCES:
        lines = path.read_bytes().splitlines()
        for node in nodes(path, ast.BinOp):
            for operand in (node.left, node.right) if isinstance(node.op, ON_BITS) else ():
                if isinstance(operand, ast.BinOp) and type(operand.op) is not type(node.op):
                    before = b"".join([*lines[: operand.lineno - 1], lines[operand.lineno - 1][: operand.col_offset]])
                    after = b"".join(
                        [lines[operand.end_lineno - 1][operand.end_col_offset :], *lines[operand.end_lineno :]]
                    )
                    if not (before.rstrip().endswith(b"(") and after.lstrip().startswith(b")")):
                        bare.append(f"{path.name}:{operand.lineno}")
    assert bare == []


def test_masks_have_their_names():
    spelled_out = re.compile(r"-[12] <<|\b(\w+) & -\1\b|\b(\w+) &= \2 - 1\b")
    assert [
        path.name for path in KERNELS if path.name != "bits.py" and spelled_out.search(path.read_text("utf-8"))
    ] == []


def test_every_link_in_the_manual_leads_somewhere():
    def anchors(page):
        headings = re.findall(r"(?m)^#+ (.*)$", page.read_text("utf-8"))
        return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}

    broken = []
    for page in (ROOT / "README.md", *(ROOT / "docs").glob("*.md")):
        for file, anchor in re.findall(r"\]\((?!https?:)([\w./-]*)#?([\w-]*)\)", page.read_text("utf-8")):
            target = page.parent / file if file else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {file}#{anchor}")
    assert broken == []
