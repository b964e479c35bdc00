"""Files of terms, as people save them."""

import pytest

from sage_dfasy.errors import InputError
from sage_dfasy.reading.files import read_terms, read_text

TERMS = [1, -2, 15, 140]


@pytest.fixture
def save(tmp_path):
    def write(content):
        path = tmp_path / "terms.txt"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.mark.parametrize(
    ("text", "offset"),
    [
        ("# a b-file\n\n3 1\n4 -2\n5\t15  # a remark\n 6   140\n\n", 3),
        ("-1 1\n0 −2\n1 15\n2 14\\\n0", -1),
        ("n,a(n)\n0,1\n1,-2\n2,15\n3,140\n,\n", 0),
        ('"1";"1"\n"2";"-2"\n"3";"15"\n"4";"140"', 1),
        ("1, -2, 15, 140", None),
        ("1,-2,\n15,140,\n", None),
        ("[1, -2, 15,\n 140]", None),
        ("1, -2, 15, 140, ...", None),
        ("1 -2 15 140", None),
        ('sep=,\n"1"," -2"," 15"," 140"', None),
        ("1\n-2\n\n30/2\n+140.0\n", None),
    ],
)
def test_layouts(save, text, offset):
    assert read_terms(save(text)) == (TERMS, offset)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(save, encoding, end):
    text = "# Apéry\n0 1\n1 -2\n2 15\n3 140\n"
    path = save(text.replace("\n", end).encode(encoding))
    assert read_text(path) == text
    assert read_terms(path) == (TERMS, 0)


def test_an_old_code_page_matters_only_outside_comments(save):
    path = save("1\n# Apéry\n5\n".encode("cp1252"))
    assert read_terms(path) == ([1, 5], None)
    with pytest.raises(InputError, match="line 2.*UTF-8"):
        read_text(path)


def test_terms_of_many_digits(save):
    assert read_terms(save("7 1" + "0" * 50000)) == ([10**50000], 7)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0 1\n1 2\n3 5", "line 3: the index is 3, where 2"),
        ("0 1\n1 2\n2", "line 3: expected an index and a term"),
        ("1\n2\nfive", "line 3: 'five'"),
        ("1\n14\n1,430\n", "line 3"),
        ("0 1\n1 1,430\n", "line 2.*thousands"),
        ("1\n1.23457E+11", "line 2.*rounded"),
        ("1, , 2", "missing"),
        (", 1, 2", "missing"),
        ("1\n#N/A\n2", "line 2.*spreadsheet"),
        ("# nothing\n", "no terms"),
        (b"PK\x03\x04\x00\x00", "not a text file"),
    ],
)
def test_refusals_name_the_line(save, text, cause):
    with pytest.raises(InputError, match=cause):
        read_terms(save(text))


def test_a_missing_file(tmp_path):
    for path in (tmp_path / "absent", tmp_path):
        with pytest.raises(InputError, match="cannot read"):
            read_terms(path)
