"""Point the links of a Markdown page somewhere else."""

from __future__ import annotations

import posixpath
import re
from collections.abc import Callable

# Code comes first, so that what looks like a link inside it is passed over.
_CODE_OR_LINK = re.compile(
    r"^```.*?^```$|`[^`\n]+`|(?P<open>!?\[)(?P<words>(?:[^][]|\[[^][]*\])*)\]"
    r"\((?P<target>[\w./-]*[./][\w./-]*|LICENSE|(?=#))(?:#(?P<anchor>[^\s)]+))?\)",
    re.MULTILINE | re.DOTALL,
)


def relinked(text: str, page: str, address: Callable[[str, str | None], str | None]) -> str:
    """`text`, from the file `page`, with each relative link sent to `address(target, anchor)`.

    Both `page` and `target` are paths from the top of the checkout. A link with no address leaves only its words.
    """

    def rewrite(link: re.Match[str]) -> str:
        if link["open"] is None:
            return link[0]
        target = posixpath.normpath(posixpath.join(posixpath.dirname(page), link["target"])) if link["target"] else page
        new = address(target, link["anchor"])
        return link["words"] if new is None else f"{link['open']}{link['words']}]({new})"

    return _CODE_OR_LINK.sub(rewrite, text)


def jupyter_anchor(text: str, anchor: str) -> str:
    """What Jupyter calls the heading of `text` that GitHub calls `anchor`, with its #. Empty if that is in doubt."""
    for heading in re.findall(r"^#+ +([\w ,.:`'-]+)$", text, re.MULTILINE):
        if re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") == anchor:
            return "#" + str(heading).replace("`", "").replace(" ", "-")
    return ""
