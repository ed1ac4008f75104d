"""Lay out the site's sources as they lie in the checkout, so that their links keep working."""

import functools
import posixpath
import re
import shutil
import tempfile
from collections.abc import Iterable
from pathlib import Path

from exacthorizon.course.links import relinked
from website.lessons import executed
from website.reference import reference_pages

_LESSON = re.compile(r"tutorials/\d\d-.*\.md")


def _staged(source: str) -> str:
    if _LESSON.fullmatch(source):
        return source.removesuffix(".md") + ".ipynb"
    return "index.md" if source == "README.md" else source


def _contents(pages: Iterable[str], caption: str = "") -> str:
    """A section of the sidebar."""
    entries = "\n".join("/" + posixpath.splitext(_staged(page))[0] for page in pages)
    return f"\n\n```{{toctree}}\n:hidden:\n{f':caption: {caption}' * bool(caption)}\n\n{entries}\n```\n" * bool(entries)


class _Gatherer:
    """Copies pages, and whatever else of the checkout they link to."""

    def __init__(self, checkout: Path, top: Path) -> None:
        self.checkout, self.top = checkout, top
        found = [path for part in ("docs", "tutorials", "proofs") for path in sorted((checkout / part).rglob("*.md"))]
        # A picture may be shown by raw HTML, whose links are not followed here.
        found += sorted(path for path in (checkout / "docs/images").glob("*") if path.is_file())
        self.sources = ["README.md", *(path.relative_to(checkout).as_posix() for path in found)]
        self.links: dict[str, list[str]] = {}

    def _address(self, source: str, target: str, anchor: str | None) -> str | None:
        if (self.checkout / target).is_dir():
            target = posixpath.normpath(f"{target}/README.md")
            if not (self.checkout / target).is_file():
                return None  # The site has no listing of a folder.
        # A missing target keeps its link, for Sphinx to refuse.
        if (self.checkout / target).is_file() and target not in self.sources and not target.startswith(("../", "/")):
            self.sources.append(target)
        self.links.setdefault(source, []).append(target)
        place = posixpath.relpath("/" + _staged(target), "/" + posixpath.dirname(source))
        return f"{place * (target != source)}#{anchor}" if anchor else place

    def copy(self, source: str) -> None:
        path, place = self.checkout / source, self.top / _staged(source)
        place.parent.mkdir(parents=True, exist_ok=True)
        relink = functools.partial(relinked, page=source, address=functools.partial(self._address, source))
        if _LESSON.fullmatch(source):
            print(f"Running {source}", flush=True)
            with tempfile.TemporaryDirectory() as folder:
                place.write_text(executed(path, relink, Path(folder)), encoding="utf-8")
        elif path.suffix == ".md":
            place.write_text(relink(path.read_text(encoding="utf-8")), encoding="utf-8")
        else:
            shutil.copyfile(path, place)

    def under(self, folder: str, index: str) -> list[str]:
        """The pages of a folder: first in the order that `index` last links to them, which is that of its table."""
        pages = [source for source in self.sources if source.startswith(folder) and source.endswith(".md")]
        place = {target: n for n, target in enumerate(self.links.get(index, []))}
        return sorted(
            (page for page in pages if page != index), key=lambda page: place.get(page, len(self.sources) ** 2)
        )

    def append(self, page: str, text: str) -> None:
        with (self.top / _staged(page)).open("a", encoding="utf-8") as stream:
            stream.write(text)


def stage(checkout: Path, top: Path) -> None:
    """Write every source of the site under `top`."""
    gatherer = _Gatherer(checkout, top)
    for source in gatherer.sources:
        gatherer.copy(source)
    reference = reference_pages()
    for name, text in reference.items():
        (top / name).parent.mkdir(exist_ok=True)
        (top / name).write_text(text, encoding="utf-8")
    pages = [source for source in gatherer.sources[1:] if source.endswith(".md")]
    course = sorted((page for page in pages if page.startswith("tutorials/")), key=lambda p: (p[10].isdigit(), p))
    elsewhere = [page for page in pages if not page.startswith(("docs/", "tutorials/", "proofs/"))]
    gatherer.append("proofs/README.md", _contents(gatherer.under("proofs/", "proofs/README.md")))
    sections = {
        "Manual": gatherer.under("docs/", "README.md") + elsewhere,
        "Course": course,
        "Mathematics": ["proofs/README.md"],
        "API reference": list(reference),
    }
    gatherer.append("README.md", "".join(_contents(entries, caption) for caption, entries in sections.items()))
