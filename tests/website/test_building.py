"""Build the site from a miniature checkout."""

import pytest

import exacthorizon
from website.building import BuildFailed, build
from website.checking import faults

LESSON = """# 1. Sums

Half is $1/2$. See [the proof](../proofs/README.md#part-two).

```python
6 * 7
```

## Exercises

### Exercise 1.1: a product

```python exercise
product = ...
```

<details><summary>Solution</summary>

```python solution
product = 1234 * 2
product
```

```python hint
def hint(product: int):
    return None if product == 2468 else "a secret hint"
```

```python mistakes
product = 0
```

</details>
"""


def write(top, files):
    for name, text in files.items():
        (top / name).parent.mkdir(parents=True, exist_ok=True)
        (top / name).write_text(text)
    return top


@pytest.fixture
def checkout(tmp_path):
    pages = {
        "README.md": "# Home\n\n[Proofs](proofs/) and the [licence](LICENSE).\n\n<img src='docs/images/a.svg'>\n",
        "docs/images/a.svg": '<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1"/>',
        "LICENSE": "Free.\n",
        "docs/unlinked.md": "# Found anyway\n",
        "proofs/README.md": "# Proofs\n\n## Part two\n",
    }
    return write(tmp_path / "checkout", pages)


def test_the_site_holds_every_page_with_outputs_and_folded_solutions(checkout, tmp_path):
    site = tmp_path / "site"
    build(write(checkout, {"tutorials/01-sums.md": LESSON}), site)
    assert "Found anyway" in (site / "index.html").read_text(encoding="utf-8")
    shown, _, folded = (site / "tutorials/01-sums.html").read_text(encoding="utf-8").partition("<details>")
    assert (">42<" in shown.replace("\n", ""), "2468" in shown) == (True, False)
    assert "2468" in folded.partition("</details>")[0]
    assert "a secret hint" not in shown + folded
    assert 'href="../proofs/README.html#part-two"' in shown
    assert "../_static/tex-svg-full.js" in shown + folded
    reference = (site / "api/exacthorizon.html").read_text(encoding="utf-8")
    assert [name for name in exacthorizon.__all__ if f'id="exacthorizon.{name}"' not in reference] == []


def test_a_dead_link_fails_the_build(checkout, tmp_path):
    write(checkout, {"docs/bad.md": "# Bad\n\n[one](missing.md) [two](../proofs/README.md#part-three)\n"})
    with pytest.raises(BuildFailed, match=r"(?s)(?=.*docs/bad\.md.*missing)(?=.*part-three)"):
        build(checkout, tmp_path / "site")
    assert not (tmp_path / "site").exists()


def test_a_folder_of_other_things_is_not_replaced(checkout):
    with pytest.raises(BuildFailed, match="new or empty folder"):
        build(checkout, checkout / "docs")
    assert (checkout / "docs/unlinked.md").exists()


def test_the_html_check_finds_what_sphinx_does_not(tmp_path):
    good = '<a href="b.html#here"></a><a href="https://example.org"></a>'
    bad = '<a href="b.html#there"></a><img src="none.png"><script src="https://example.org/x.js"></script>'
    assert faults(write(tmp_path, {"a.html": good + bad, "b.html": '<p id="here">'})) == [
        "a.html: the link to b.html#there is dead",
        "a.html: the link to none.png is dead",
        "a.html: https://example.org/x.js would not load offline",
    ]
