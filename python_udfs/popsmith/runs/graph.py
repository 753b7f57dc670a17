"""A dbt project's models and tests, and how they stand to the models that make a run."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from graphlib import TopologicalSorter
from typing import Literal


@dataclass(frozen=True)
class Node:
    # A tracked model is part of a run, and other models are the host's. A warning is a lesser test.
    kind: Literal["tracked", "table", "view", "ephemeral", "test", "warning"]
    name: str
    parents: list[str]


@dataclass(frozen=True)
class Graph:
    nodes: Mapping[str, Node]  # by dbt's unique ids. Sources and seeds appear only as parents.

    def name(self, node: str) -> str:
        return self.nodes[node].name if node in self.nodes else node

    def parents(self, node: str) -> list[str]:
        return self.nodes[node].parents if node in self.nodes else []

    def is_test(self, node: str) -> bool:
        return self.nodes[node].kind in ("test", "warning")

    def is_error_level(self, test: str) -> bool:
        return self.nodes[test].kind == "test"

    def in_order(self, nodes: Iterable[str]) -> list[str]:
        """Those that the graph has, each after its ancestors."""
        wanted = self.nodes.keys() & nodes
        order = TopologicalSorter({key: node.parents for key, node in self.nodes.items()})
        return [node for node in order.static_order() if node in wanted]

    def read_by(self, node: str) -> set[str]:
        """The relations that it reads, also through views. An ephemeral model is none."""
        above = self._above(node, lambda parent: self.nodes[parent].kind in ("view", "ephemeral"))
        return {key for key in above & self.nodes.keys() if self.nodes[key].kind != "ephemeral"}

    @cached_property
    def tracked(self) -> dict[str, set[str]]:
        """The tracked models, with their ancestors."""
        return {
            key: self._above(key, lambda parent: True)
            for key, node in self.nodes.items()
            if node.kind == "tracked"
        }

    @cached_property
    def inputs(self) -> set[str]:
        return set().union(*self.tracked.values()) - self.tracked.keys()

    @cached_property
    def output_tests(self) -> set[str]:
        tests = filter(self.is_test, self.nodes)
        return {test for test in tests if self.tracked.keys() & self.parents(test)}

    @cached_property
    def input_tests(self) -> dict[str, list[str]]:
        """Tests that read only inputs, with the models that `dbt build` skips if they fail."""
        return {
            test: [model for model, above in self.tracked.items() if above & set(node.parents)]
            for test, node in self.nodes.items()
            if self.is_test(test) and node.parents and self.inputs.issuperset(node.parents)
        }

    @property
    def tests(self) -> set[str]:
        """Those that bear on a run."""
        return self.output_tests | self.input_tests.keys()

    def _above(self, node: str, goes_on: Callable[[str], bool]) -> set[str]:
        found: set[str] = set()
        pending = [node]
        while pending:
            new = set(self.parents(pending.pop())) - found
            found |= new
            pending += [parent for parent in new if parent in self.nodes and goes_on(parent)]
        return found
