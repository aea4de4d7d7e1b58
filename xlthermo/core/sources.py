"""Where a relation comes from: the works that it cites, and the place in each."""

from dataclasses import dataclass

#: Follows a work that is cited from memory, so that nobody takes it for one that was consulted.
RECALLED = "recalled, not opened"


@dataclass(frozen=True)
class Work:
    """A book, standard, paper, course or program, as a list of references names it.

    `opened` says that the relation was written with the work at hand. Otherwise a language model
    recalled it. `xlthermo.physics.shared.works` has one constant for each work.
    """

    title: str
    opened: bool = False

    def at(self, place: str) -> "Citation":
        """A place in this work, such as "equation (2.11)" or "table 3"."""
        return Citation(self, place)

    def __str__(self) -> str:
        return str(Citation(self))


@dataclass(frozen=True)
class Citation:
    """A work, and the place in it if that is known."""

    work: Work
    place: str = ""

    def __str__(self) -> str:
        text = f"{self.work.title}, {self.place}" if self.place else self.work.title
        return text if self.work.opened else f"{text} ({RECALLED})"


#: What `source=` takes. Text stands for what needs no reference, such as "An energy balance".
Cited = Work | Citation | str


@dataclass(frozen=True)
class Provenance:
    """What a relation is taken from, and the outside program that its tests compare it with."""

    cited: tuple[Cited, ...] = ()
    checked: str = ""

    @classmethod
    def of(cls, source: Cited | tuple[Cited, ...], checked: str = "") -> "Provenance":
        """From one source or several."""
        return cls(source if isinstance(source, tuple) else (source,), checked)

    @property
    def citations(self) -> tuple[Citation, ...]:
        """The works that belong in a list of references, each with its place."""
        citable = (item for item in self.cited if not isinstance(item, str))
        return tuple(Citation(item) if isinstance(item, Work) else item for item in citable)

    def __str__(self) -> str:
        sentences = ["; ".join(map(str, self.cited))]
        if self.checked:
            sentences.append(f"Checked against {self.checked}")
        return " ".join(f"{sentence}." for sentence in sentences if sentence)
