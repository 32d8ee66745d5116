"""The series of tasks that makes a run's graph.

Tasks are called through their addresses, as `fast.support.pointers` explains. So a model compiles
only the tasks that it uses, and no kernel has to be compiled again for another kind of graph.

A long task pauses now and then, so that Python can react to Ctrl-C, and the next call resumes it.
"""

from collections.abc import Sequence
from typing import Any

from fast.graph.arrays import Graph, fits
from fast.kernel import Run
from fast.support.compiling import compiled_without_allocation
from fast.support.pointers import address_of, call_at
from fast.support.random_streams import GRAPH, STREAM_WORDS, derive_stream
from fast.support.structs import Int64s, Struct, UInt64s
from refimpl.arrays import Array


class Task(Struct):
    """A task is one step in making a graph. It holds its parameters and its working memory."""

    graph: Graph
    progress: int  # where the task resumes after a pause; it is 0 at the start and at the end

    def work(self, run: Run) -> bool:
        """Do a limited amount of work, add it to `run.steps`, and return True once it is all done.

        Each subclass has a compiled version of this, which draws from `run.stream`.
        """
        raise NotImplementedError


class Drawing(Struct):
    """A drawing holds one thread's tasks, and records how far they have come."""

    graph: Graph
    key: UInt64s  # the root of the random streams
    tasks: Int64s  # the address of each task
    functions: Int64s  # the address of each task's method `work`
    finished: int  # the number of tasks that are done
    is_paused: bool
    overflowed: bool  # whether the graph turned out too large for its arrays

    def __init__(self, tasks: Sequence[Task], key: Array) -> None:
        kinds: list[Any] = [type(task) for task in tasks]
        super().__init__(
            graph=tasks[0].graph,
            key=key,
            tasks=[task.address for task in tasks],
            functions=[address_of(kind.work, kind, Run) for kind in kinds],
        )
        self._tasks = tasks  # this reference keeps their memory from being freed

    def draw_now(self, number: int) -> bool:
        """Draw the graph of one run from Python, and return whether it fits into its arrays."""
        run = Run(number=number, key=STREAM_WORDS, stream=STREAM_WORDS)
        while not draw(self, run) and not self.read("overflowed"):
            run.write(steps=0)
        return not self.read("overflowed")


@compiled_without_allocation
def draw(drawing: Drawing, run: Run) -> bool:
    """Start or resume the tasks, and return True once the graph of run `run.number` is ready.

    False means that a task has paused, or else, if `drawing.overflowed` is set, that the graph does
    not fit into its arrays.
    """
    if not drawing.is_paused:
        derive_stream(drawing.key, run.number, run.key)
        derive_stream(run.key, GRAPH, run.stream)
        drawing.finished = drawing.graph.cycles = drawing.graph.cycles_per_link = 0
        drawing.overflowed = False
    while drawing.finished < len(drawing.tasks):
        task = drawing.finished
        drawing.is_paused = not call_at(drawing.functions[task], drawing.tasks[task], run)
        if drawing.is_paused:
            return False
        if not fits(drawing.graph):
            drawing.overflowed = True
            return False
        drawing.finished += 1
    run.links = drawing.graph.links
    return True
