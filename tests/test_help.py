"""What `help` shows of the library, and how its errors name an option."""

import dataclasses
import inspect
import re
import typing

import pytest
from known import run

import cocyclic
from cocyclic import InputError

PUBLIC = [getattr(cocyclic, name) for name in cocyclic.__all__]


def described(thing):
    return set(re.findall(r"(?m)^    (\w+): \S", inspect.getdoc(thing)))


def keywords(function):
    for name, parameter in inspect.signature(function).parameters.items():
        if parameter.kind is parameter.VAR_KEYWORD:
            yield from typing.get_args(parameter.annotation)[0].__annotations__
        else:
            yield name


@pytest.mark.parametrize("function", [*filter(inspect.isfunction, PUBLIC)], ids=lambda function: function.__name__)
def test_a_function_has_its_parameters_result_errors_and_an_example(function):
    text = inspect.getdoc(function)
    assert described(function) >= set(keywords(function))
    assert all(f"\n{part}" in text for part in ("Args:", "Returns:", "Raises:", ">>> ")) and "keywords>" not in text


@pytest.mark.parametrize("kind", [*filter(inspect.isclass, PUBLIC)], ids=lambda kind: kind.__name__)
def test_a_class_has_its_fields_and_an_example(kind):
    fields = [f.name for f in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    names = {name for name in (*fields, *getattr(kind, "_fields", ())) if not name.startswith("_")}
    assert described(kind) >= names and "\n>>> " in inspect.getdoc(kind)


@pytest.mark.parametrize(
    ("call", "keyword", "command", "flag"),
    [
        (
            lambda: cocyclic.count(9, solver="cpsat", sat_solver="x"),
            "`sat_solver`",
            "count 9 --solver cpsat --sat-solver x",
            "--sat-solver",
        ),
        (lambda: cocyclic.count(37, solver="lift"), "solver='sieve'", "count 37 --solver lift", "--solver sieve"),
        (lambda: cocyclic.count(9, plain=True, proof="p"), "`proof`", "count 9 --plain --proof p", "--proof"),
        (lambda: cocyclic.recount(27), "symmetric=True", "recount 27", "with --symmetric"),
        (lambda: cocyclic.export(3, cubes=True), "`output`", "export 3 --cubes", "with -o"),
        (
            lambda: cocyclic.model(3, symmetric=True, non_symmetric=True),
            "`non_symmetric`",
            "estimate 3 --symmetric --non-symmetric",
            "--non-symmetric",
        ),
        (lambda: cocyclic.parse("{{14, 18}, {3, 11}, {8}, {5}}"), "give `t`", "verify -", "give --t"),
        (lambda: cocyclic.find(2048), "order=2048", "find 2048", "--order 2048"),
    ],
)
def test_an_error_names_keywords_in_python_and_flags_on_the_command_line(call, keyword, command, flag):
    with pytest.raises(InputError) as raised:
        call()
    assert keyword in str(raised.value) and "--" not in str(raised.value)
    assert flag in run(*command.split(), stdin="{{14, 18}, {3, 11}, {8}, {5}}").stderr
