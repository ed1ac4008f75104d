"""What `verify` returns, and how a verdict follows from the evidence."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from exacthorizon.conjectures.sketches import problem_blocks
from exacthorizon.display import Block, Displayable, Table, counted
from exacthorizon.models.graph import Graph
from exacthorizon.models.model import Model

Verdict = Literal["holds", "needs-condition", "fails", "undecided"]
Kind = Literal["symbolic", "interval", "smt", "exhaustive", "property", "witness"]
Role = Literal["claim", "counterexample", "repair", "without"]

_KINDS: dict[Kind, str] = {
    "symbolic": "algebra",
    "interval": "rigorous enclosures",
    "smt": "z3, over all real values",
    "exhaustive": "every case of a finite family",
    "property": "sampled cases",
    "witness": "one example",
}
_ROLES: dict[Role, str] = {
    "claim": "For the claim",
    "counterexample": "Counterexample",
    "repair": "For the repair",
    "without": "Why the hypotheses matter",
}
TIED = "with a tie"
_NOTATION = (
    "Notation: node i has epoch i, 12 is the decision that leads from node 1 to node 2, and 012 is a path. "
    'The decision "on" goes on for ever. g is the least cost of reaching a node.'
)
_CAVEAT = "Samples and bounded searches are evidence, not proof: each covers its scope and no more."


@dataclass(frozen=True)
class Evidence:
    """One check that was run."""

    kind: Kind
    role: Role
    """Whether it tests the claim, refutes it, tests the repaired claim, or shows what fails without a hypothesis."""
    scope: str
    """Exactly what it covers."""
    passed: bool | None
    """Whether it came out as the proofs say. None if it could not finish."""
    finding: str
    counts: Mapping[str, int] = field(default_factory=dict)
    """How many cases it ran, and in how many of them something happened: a tie, or the rule firing."""
    problem: Model | None = field(default=None, compare=False)
    """Its witness, or the case on which it went wrong."""
    _excused: bool = False

    def to_json(self) -> dict[str, Any]:
        words = {key: getattr(self, key) for key in ("kind", "role", "scope", "passed", "finding")}
        return {**words, "counts": dict(self.counts), "problem": self.problem and self.problem.to_dict()}


def verdict_from(evidence: Sequence[Evidence]) -> Verdict:
    """A refuted claim only needs a condition if its repair checks out and every counterexample has an excuse."""
    weighed = [one for one in evidence if one.role != "without"]
    if any(one.passed is False and one.role != "counterexample" for one in weighed):
        return "fails"
    if not weighed or not all(one.passed for one in weighed):
        return "undecided"
    against = [one for one in weighed if one.role == "counterexample"]
    if not against:
        return "holds"
    repaired = any(one.role == "repair" for one in weighed)
    return "needs-condition" if repaired and all(one._excused for one in against) else "fails"


@dataclass(frozen=True, repr=False)
class CheckedClaim(Displayable):
    """A claim of the report, with what its checks found."""

    id: str
    title: str
    statement: str
    hypotheses: tuple[str, ...]
    repair: str | None
    """What is true instead, unless the claim holds."""
    recorded: Verdict
    """The verdict that its page in proofs/ argues for."""
    evidence: tuple[Evidence, ...]

    @property
    def verdict(self) -> Verdict:
        """Worked out from the evidence alone."""
        return verdict_from(self.evidence)

    @property
    def agrees(self) -> bool:
        """Whether the verdict is the recorded one, and every check passed."""
        return self.verdict == self.recorded and all(one.passed for one in self.evidence)

    def to_json(self) -> dict[str, Any]:
        keys = ("id", "title", "statement", "repair", "verdict", "recorded", "agrees")
        lists = {"hypotheses": list(self.hypotheses), "evidence": [one.to_json() for one in self.evidence]}
        return {key: getattr(self, key) for key in keys} | lists

    def _blocks(self) -> Iterator[Block]:
        yield f"{self.id}: {self.title}. Verdict: {self.verdict}."
        yield f"The claim. {self.statement}"
        yield f"It assumes: {'; '.join(self.hypotheses)}."
        if self.repair:
            yield f"The repair. {self.repair}"
        yield from self._evidence_blocks(self.evidence)
        yield f"The full argument is in proofs/{self.id}.md." if self.agrees else self._alarm()

    def _row(self) -> tuple[str, str, str]:
        used = {one.kind for one in self.evidence if one.role != "without"}
        kinds = ", ".join(kind for kind in _KINDS if kind in used)
        return self.id, self.verdict + " (!)" * (not self.agrees), f"{self.title} [{kinds}]"

    def _alarm(self) -> str:
        return (
            f"The checks of {self.id} DISAGREE with its recorded verdict, {self.recorded}. "
            f"Either the library or the argument in proofs/{self.id}.md is wrong."
        )

    @staticmethod
    def _evidence_blocks(evidence: Iterable[Evidence]) -> Iterator[Block]:
        shown = set[str]()
        for number, one in enumerate(evidence, 1):
            yield f"{number}. {_ROLES[one.role]} ({one.kind}): {one.scope}."
            if one.problem and not (one.problem.title and one.problem.title in shown):
                shown.add(one.problem.title)
                yield from problem_blocks(one.problem)
            alarm = {True: "", False: "FAILED: ", None: "COULD NOT FINISH: "}[one.passed]
            counts = "; ".join(f"{what}: {count:,}" for what, count in one.counts.items())
            yield f"{alarm}{one.finding}{f' ({counts})' if counts else ''}"


@dataclass(frozen=True, repr=False)
class Verification(Displayable):
    """The answer of `verify`. Index it by a claim's id."""

    claims: tuple[CheckedClaim, ...]
    depth: int
    _explained: bool = field(default=False, compare=False)

    @property
    def agrees(self) -> bool:
        """Whether every claim came out as recorded."""
        return all(claim.agrees for claim in self.claims)

    def __getitem__(self, claim: str) -> CheckedClaim:
        return {one.id: one for one in self.claims}[claim]

    def __iter__(self) -> Iterator[CheckedClaim]:
        return iter(self.claims)

    def to_json(self) -> dict[str, Any]:
        return {"claims": [claim.to_json() for claim in self.claims], "agrees": self.agrees, "depth": self.depth}

    def _blocks(self) -> Iterator[Block]:
        if self._explained:
            for claim in self.claims:
                yield from claim._blocks()
            if any(isinstance(one.problem, Graph) for claim in self.claims for one in claim.evidence):
                yield _NOTATION
        else:
            yield from self._table()
        used = {one.kind for claim in self.claims for one in claim.evidence}
        yield f"Kinds of evidence: {'; '.join(f'{kind} = {words}' for kind, words in _KINDS.items() if kind in used)}."
        yield _CAVEAT

    def _table(self) -> Iterator[Block]:
        yield "The claims of Ryan, Bean and Smith's 1989 technical report."
        yield Table(("id", "verdict", "claim [evidence]"), [claim._row() for claim in self.claims])
        for claim in self.claims:
            if not claim.agrees:
                yield claim._alarm()
                yield from claim._evidence_blocks(one for one in claim.evidence if not one.passed)
        verdicts = [claim.verdict for claim in self.claims]
        tally = ", ".join(f"{verdict}: {verdicts.count(verdict)}" for verdict in dict.fromkeys(verdicts))
        checks = counted(sum(len(claim.evidence) for claim in self.claims), "check")
        outcome = "all came out as recorded" if self.agrees else "some did NOT come out as recorded"
        with_ties = [
            one.counts for claim in self.claims for one in claim.evidence if {"cases", TIED} <= set(one.counts)
        ]
        tied, cases = (sum(counts[event] for counts in with_ties) for event in (TIED, "cases"))
        yield f"{tally}. Of {checks}, {outcome}. Those that count ties found one in {tied:,} of {cases:,} problems."
        yield "To see the checks of one claim, name it: exacthorizon verify lemma-2"
