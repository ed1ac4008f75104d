"""Check the finished HTML, which also holds links that Sphinx never saw, such as those in raw HTML."""

from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit


class _Page(HTMLParser):
    def __init__(self, path: Path) -> None:
        super().__init__()
        self.anchors = {"", "top"}
        self.addresses: list[tuple[str, str]] = []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        for key, value in attrs:
            if value and key == "id":
                self.anchors.add(value)
            elif value and key in ("href", "src"):
                self.addresses.append((tag, value))


def faults(site: Path) -> list[str]:
    """Each dead link within the site, and each script, style or picture that would be fetched from outside it."""
    site = site.resolve()
    pages, found = {path: _Page(path) for path in sorted(site.rglob("*.html"))}, []
    for path, page in pages.items():
        for tag, address in page.addresses:
            url = urlsplit(address)
            if url.scheme or url.netloc:
                if url.netloc and tag != "a":
                    found.append(f"{path.relative_to(site)}: {address} would not load offline")
                continue
            target = (path.parent / unquote(url.path)).resolve() if url.path else path
            there = target.is_file() and target.is_relative_to(site)
            if not there or (target in pages and unquote(url.fragment) not in pages[target].anchors):
                found.append(f"{path.relative_to(site)}: the link to {address} is dead")
    return found
