"""Short fingerprints of what a user brings: graphs, functions that draw them, and observables.

Source and bytecode change with a comment or with Python. So a function is known by what it gives
for fixed inputs, and by the numbers that it holds.
"""

import dis
import hashlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from numbers import Integral, Real
from types import CodeType, FunctionType, MethodType
from typing import Any

import numpy as np

from triadyn.model.seeds import stream
from triadyn.model.topology import Topology
from triadyn.running.observables import FinalState

_DRAWS = 3
_PROBE_NODES = 24


def of_graph(topology: Topology, signed: bool) -> str:
    """Of the links, and of their signs if runs start from them. Labels do not count."""
    if topology.is_drawn:
        drawn = (topology.draw(stream(f"digest/{draw}")) for draw in range(_DRAWS))
        return _digest(" ".join(of_graph(graph, signed) for graph in drawn).encode())
    ends, given = topology.ends, topology.given
    if topology.kind == "graph":  # in the order in which networkx lists links, as format 1 had it
        ends = np.sort(topology.network.ends if topology.network else ends, axis=1)
        order = np.argsort(ends[:, 0], kind="stable")
        ends, given = ends[order], None if given is None else given[order]
    signs = given.tobytes() if signed and given is not None else b""
    return _digest(ends.astype("<i4").tobytes() + str(topology.nodes).encode() + signs)


def of_constants(function: Callable[..., Any]) -> str:
    return _digest(_fingerprint(function, getattr(function, "__module__", None), ()).encode())


def of_observable(function: Callable[[FinalState], float]) -> str:
    """One that needs the user's own graph, or is random, is known by the words in its code."""
    try:
        answers, again = (_answers(function) for _ in range(2))
    except Exception:
        answers, again = "raises", ""
    if answers != again:
        answers = " ".join(sorted(set(_words(getattr(function, "__code__", None)))))
    return _digest(f"{of_constants(function)} {answers}".encode())


def _answers(function: Callable[[FinalState], float]) -> str:
    """For three states of a small graph, made by arithmetic so that no library can change them."""
    pairs = np.transpose(np.triu_indices(_PROBE_NODES, 1)).astype(np.int32)
    ends = pairs[(pairs[:, 0] * pairs[:, 1] + pairs.sum(axis=1) ** 2) % 11 < 6]
    graph, scrambled = Topology.of(_PROBE_NODES, ends), np.arange(len(ends)) ** 3 % 101
    values = (function(FinalState(graph, scrambled < share)) for share in (10, 45, 80))
    return " ".join(f"{round(float(value), 9) + 0.0:.7g}" for value in values)


def _fingerprint(value: Any, module: str | None, within: tuple[Any, ...]) -> str:
    """Lists, dictionaries and other objects give nothing: they may be counters or caches."""
    inner = partial(_fingerprint, module=module, within=(*within, value))
    match value:
        case str() | None:
            return repr(value)
        case Real() | np.bool_():
            return str(int(value)) if isinstance(value, Integral) else f"{float(value):.15g}"
        case tuple():
            return f"({','.join(map(inner, value))})"
        case partial():
            keywords = tuple(sorted(value.keywords.items()))
            return of_constants(value.func) + inner((value.args, keywords))
        case MethodType():
            return inner(value.__func__)
        case FunctionType() if value.__module__ == module and all(value is not f for f in within):
            return " ".join(sorted(set(map(inner, _held_by(value))) - {"", "None"}))
    return ""


def _held_by(function: FunctionType) -> Iterator[Any]:
    """Its defaults, the numbers in its code, and the outer variables that it only reads."""
    steps = list(_instructions(function.__code__))
    assigned = {step.argval for step in steps if step.opname in ("STORE_GLOBAL", "STORE_DEREF")}
    yield function.__defaults__
    yield tuple(sorted((function.__kwdefaults__ or {}).items()))
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # an empty cell
            yield None if name in assigned else cell.cell_contents
    levels = {place - 2 for place, step in enumerate(steps) if step.opname == "IMPORT_NAME"}
    for place, step in enumerate(steps):
        if step.opname == "LOAD_GLOBAL" and step.argval not in assigned:
            yield function.__globals__.get(step.argval)
        elif _is_constant(step) and place not in levels:
            yield from _numbers_in(step.argval)


def _instructions(code: CodeType | None) -> Iterator[dis.Instruction]:
    """With those of the functions and comprehensions inside it."""
    if code is not None:
        yield from (step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG")
        for inner in code.co_consts:
            yield from _instructions(inner if isinstance(inner, CodeType) else None)


def _is_constant(step: dis.Instruction) -> bool:
    return step.opcode in dis.hasconst or step.opname == "LOAD_SMALL_INT"


def _numbers_in(constant: Any) -> Iterator[Any]:
    """Versions of Python differ in which constants they pack together."""
    if isinstance(constant, slice):
        constant = constant.start, constant.stop, constant.step
    if isinstance(constant, tuple | frozenset):
        yield from (number for each in constant for number in _numbers_in(each))
    elif type(constant) in (int, float):
        yield constant


def _words(code: CodeType | None) -> Iterator[str]:
    for step in _instructions(code):
        if isinstance(step.argval, str) and (_is_constant(step) or step.opcode in dis.hasname):
            yield step.argval


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]
