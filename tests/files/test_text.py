import codecs
import os
import stat

import pytest

from exacthorizon.errors import InputError
from exacthorizon.files import text
from exacthorizon.files.text import read_text, write_bytes, write_text

SAMPLE = 'name = "Café"\ncost = 12.5\n'
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions and links")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "problem.toml"


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_unicode_is_read_however_it_was_saved(path, mark, encoding, line_end):
    path.write_bytes((mark + SAMPLE.replace("\n", line_end)).encode(encoding))
    assert read_text(path) == SAMPLE


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "utf-16", "utf-16-le", "utf-32-be"])
@pytest.mark.parametrize("padding", [b"\x1a", b"\x00", b"\x00" * 512])
def test_padding_at_the_end_is_dropped(path, encoding, padding):
    path.write_bytes(SAMPLE.encode(encoding) + padding)
    assert read_text(path) == SAMPLE


def test_a_stray_byte_does_not_garble_the_rest(path):
    path.write_bytes("Größe ".encode() + b"caf\xe9")
    assert read_text(path) == "Größe café"


def test_another_alphabet_needs_its_encoding(path):
    path.write_bytes("a\nЗавод".encode("cp1251"))
    with pytest.raises(InputError, match=r"line 2 .* encoding = "):
        read_text(path)
    assert read_text(path, "cp1251") == "a\nЗавод"


def test_a_byte_order_mark_outranks_the_named_encoding(path):
    path.write_bytes(codecs.BOM_UTF8 + SAMPLE.encode())
    assert read_text(path, "cp1252") == SAMPLE


@pytest.mark.parametrize(
    ("data", "encoding", "cause"),
    [
        (b"a\nb\x01\x02", None, "not a text file: line 2"),
        (b"%PDF-1.7", None, "PDF"),
        (b"PK\x03\x04", None, "zip"),
        (b"caf\xe9 noir", "utf-8", "line 1 is not text in the encoding 'utf-8'"),
        (b"a", "klingon", "unknown encoding"),
        (b"a", "zlib", "unknown encoding"),
    ],
)
def test_what_is_not_text_is_refused(path, data, encoding, cause):
    path.write_bytes(data)
    with pytest.raises(InputError, match=cause):
        read_text(path, encoding)


def test_a_missing_file_and_a_folder_are_told_apart(path):
    with pytest.raises(InputError, match=r"^no such file"):
        read_text(path)
    with pytest.raises(InputError, match=r"^this is a folder"):
        read_text(path.parent)


def test_size_is_capped(path, monkeypatch):
    monkeypatch.setattr(text, "MOST_BYTES", 2**20)
    path.write_bytes(b"1" * (2**20 + 1))
    with pytest.raises(InputError, match="larger than 1 MiB"):
        read_text(path)


def test_writing_creates_folders_and_leaves_no_draft(tmp_path):
    path = tmp_path / "a" / "b" / "out.json"
    write_text(path, SAMPLE)
    assert path.read_bytes() == SAMPLE.encode()
    assert list(path.parent.iterdir()) == [path]


def test_a_failed_write_leaves_the_earlier_file(path, monkeypatch):
    def fail(_descriptor):
        raise OSError(28, "No space left on device")

    path.write_bytes(b"earlier")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(InputError, match="no space left"):
        write_bytes(path, b"later")
    assert path.read_bytes() == b"earlier"
    assert list(path.parent.iterdir()) == [path]


def test_a_folder_is_not_written_over_nor_a_file_written_into(path):
    path.write_bytes(b"")
    for target in (path.parent, path / "out.json"):
        with pytest.raises(InputError, match="cannot be written"):
            write_text(target, "a")


@posix_only
def test_permissions_are_normal_for_a_new_file_and_kept_for_an_old_one(path):
    ordinary = path.with_name("ordinary")
    ordinary.touch()
    write_text(path, "a")
    assert path.stat().st_mode == ordinary.stat().st_mode
    path.chmod(0o600)
    write_text(path, "b")
    assert stat.S_IMODE(path.stat().st_mode) == 0o600


@posix_only
def test_a_link_is_written_through(path):
    link = path.with_name("link")
    link.symlink_to(path)
    write_text(link, "a")
    assert link.is_symlink()
    assert path.read_text() == "a"
