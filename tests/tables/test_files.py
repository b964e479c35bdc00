"""Files of terms, as people save them."""

import warnings
from math import comb

import pytest
from sage.rings.rational_field import QQ

from sage_dfasy.errors import InputError
from sage_dfasy.tables import rows
from sage_dfasy.tables.files import read_terms, read_text

TERMS = [1, -2, 15, 140]
CATALAN = [comb(2 * n, n) // (n + 1) for n in range(16)]


def table(row, above="", below="", terms=CATALAN):
    """In ``row``, ``a`` is the term and ``n`` its index from 0; ``m`` counts from 1, and ``b`` is another sequence."""
    return above + "".join(row.format(n=n, m=n + 1, a=a, b=3**n) + "\n" for n, a in enumerate(terms)) + below


def joined(separator, items):
    return separator.join(map(str, items))


def wrapped(width, separator, end="\n", terms=CATALAN):
    return end.join(joined(separator, terms[k : k + width]) for k in range(0, len(terms), width))


def read_with_warnings(*given):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return *read_terms(*given), "\n".join(str(warning.message) for warning in caught)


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
        ("\t1\n-2\n  15\n140", None),
        ('"1",\n"-2",\n"15",\n"140"', None),
        ('sep=,\n"1"," -2"," 15"," 140"', None),
        ("1\n-2\n\n30/2\n+140.0\n", None),
    ],
)
def test_layouts(save, text, offset):
    assert read_terms(save(text)) == (TERMS, offset)


@pytest.mark.parametrize(
    ("text", "offset"),
    [
        (table("{n},{a}", "Catalan numbers\nn,a(n)\n"), 0),
        (table("{m}\t{a}", "A000108\n\nIndex\tNumber of trees\n", "\nSource: the OEIS\n"), 1),
        (table("{n} {a}", "Table of terms\n--------\n"), 0),
        (table("{n},{a}", "group,group\nn,a(n)\n(step),(count)\n"), 0),
        (table("{a};{m}", "a(n);n\n"), 1),
        (table("{n} {a}", "Values for n nodes\n"), 0),
        (table("{n} {a}", "Catalan terms\n"), 0),
        (table("{n} {a}", "n number of trees\n"), 0),
        ("Trees with n nodes\n" + joined(" ", CATALAN), None),
        (table("{a} {n}"), 0),
        (table("{n},{a},checked", "n,a(n),note\n"), 0),
        (table("{n} {a} checked by hand"), 0),
        (table('"seen, #{n} ""twice""\nover",{a},{n}', "note,count,n\n"), 0),
        (table(",{n},{a},,", ",,,,\n,n,a(n),,\n", ",,,,\n"), 0),
        (table("{n},{a},"), 0),
        (table("{n},\t{a}"), 0),
        (table("{n},{a}", ",0\n"), 0),
        (table("{n},{m},{a}", ",n,catalan\n"), 1),
        (table("{n},{n},{m}.0,{a}.0", ",Unnamed: 0,n,a\n"), 1),
        (table("{n},{m},{a}", "index,n,a\n"), 1),
        (table("{n:<3} {m:3} {a:9}", "    n  catalan\n"), 1),
        (table("{n:<3} {a:9}", "      0\n"), 0),
        (table("{m:<3} {a:9}", "      a\nn\n"), 1),
        (table("{n}    {a}", "", "dtype: int64\n"), 0),
        (table('"{m}",{n},{a}', '"","n","x"\n'), 0),
        (table("{n:.18e} {a:.18e}"), 0),
        (table('{n},"{a:,}"'), 0),
        (table("{n};{a:,}").replace(",", "."), 0),
        (table("{n};{a:,}").replace(",", "\xa0"), 0),
        (table("{n};{a},00"), 0),
        (table('{n},="{a}"'), 0),
        (table("| {n} | `{a}` |", "## Trees\n\n| $n$ | **a(n)** |\n|--:|:--|\n"), 0),
        (table("{n} | {a}", "n | a(n)\n--- | ---\n"), 0),
        (table("${n}$ & ${a}$ \\\\", "\\begin{tabular}{rr}\n$n$ & $a_n$ \\\\ \\hline\n", "\\end{tabular}"), 0),
        (f"n,{joined(',', range(1, 17))}\na(n),{joined(',', CATALAN)}", 1),
        (f"Trees\n{joined(' ', CATALAN)}\n{joined(' ', range(16))}", 0),
        (f"| n | {joined('|', range(16))} |\n|---|---|\n| trees | {joined('|', CATALAN)} |", 0),
        (f",{joined(',', range(16))}\nn,{joined(',', range(2, 18))}\na,{joined(',', CATALAN)}", 2),
        (f"a(n);{joined(';', CATALAN)}", None),
        (table("{a}", "Catalan numbers\n\na(n)\n"), None),
        (table("{a}", 'Catalan numbers\n""\na(n)\n'), None),
        (table('"{a:,}"'), None),
        (table("{a},checked", "count,note\n"), None),
        (table("x,{a}", "name,count\n"), None),
        ("Catalan numbers, as listed\n" + wrapped(3, ", ", ",\n"), None),
        (wrapped(2, ", ", ",\n"), None),
        (wrapped(4, ",", ",\n"), None),
        ("[" + wrapped(4, " ") + "]", None),
    ],
)
def test_tables_read_as_a_clean_file_does(save, text, offset):
    assert read_with_warnings(save(text)) == (CATALAN, offset, "")


@pytest.mark.parametrize(
    ("text", "offset", "remark"),
    [
        (table("{n} {a}", "The first 16 terms\n"), 0, "line 1 is left out: 'The first 16 terms'"),
        (table("{n},{a}", "Rows,16\nExported,2024-01-05\n\nn,a(n)\n"), 0, "Rows,16"),
        (table("{n},{a}", "n,a(n)\n", "Total,13402697\n"), 0, "line 18 is left out: 'Total,13402697'"),
        (table("{n},{a}", "n,a(n)\n", ",13402697\n"), 0, "line 18"),
        (table("{n},{a}", "n,a(n)\n", "16,\n17,\n"), 0, "end at index 15"),
        (table("{n} {n} {a}", "n a\n", "\n[16 rows x 2 columns]"), 0, "16 rows"),
        (table("x,{a}", "name,count\n", "Total,13402697\n"), None, "Total"),
        (table("{n} | {a}", " n | a\n---+---\n", "(16 rows)\n"), 0, "16 rows"),
        (table("{n},{a}", "about -1,0\n"), 0, "about -1,0"),
        (table("{n},{a}", "0,1\n"), 0, "line 1"),
        (table("{n},{b},{a}", "n,bound,a(n)\n"), 0, "column 3 ('a(n)'"),
        (table('"{m}",{a}', '"","x"\n'), 1, "a(1)"),
        (table("{a}", "trees\n"), None, "'trees'"),
        (wrapped(4, ", "), None, "one list"),
        (wrapped(3, " "), None, "one list"),
    ],
)
def test_what_may_be_data_is_not_dropped_in_silence(save, text, offset, remark):
    terms, first, remarks = read_with_warnings(save(text))
    assert (terms, first) == (CATALAN, offset) and remark in remarks


@pytest.mark.parametrize(
    ("text", "column", "offset"),
    [
        (table("{n},{a},{b}"), "2", 0),
        (table("{n},{a},{b},"), "2", 0),
        (table("{b} {a} {m}"), "2", 1),
        (table("{b},{a},{b}"), "2", None),
        (table("{b},{a},{b},"), "2", None),
        (table("{b},{a}"), "2", None),
        (table("{n},{b},{a}", "n,a(n),b(n)\n"), "b(n)", 0),
        (table("{n};{a};{b}", "n;Binary trees;Words\n"), "binary trees", 0),
        (table("{n} {a} {b}", "Table of terms\n"), "2", 0),
        (table("{n},{a},{b}", ",0,1\n"), "0", 0),
        (table("{n},{a}", "n,a(n+1)\n"), "2", 0),
        (f"n,{joined(',', range(16))}\nu,{joined(',', CATALAN[::-1])}\nv,{joined(',', CATALAN)}", "v", 0),
    ],
)
def test_an_ambiguous_column_has_to_be_chosen(save, text, column, offset):
    with pytest.raises(InputError, match="--column"):
        read_terms(save(text))
    assert read_with_warnings(save(text), column) == (CATALAN, offset, "")


def test_three_columns_are_not_a_list_even_if_they_increase(save):
    with pytest.raises(InputError, match="3 columns"):
        read_terms(save("".join(f"{4**n},{2 * 4**n},{3 * 4**n}\n" for n in range(9))))


def test_a_wrapped_list_in_which_a_column_counts_by_chance(save):
    terms = [n // 2 for n in range(12)]
    assert read_with_warnings(save(wrapped(3, ", ", ",\n", terms))) == (terms, None, "")


def test_a_column_that_is_not_there(save):
    for column in ("4", "c(n)", ""):
        with pytest.raises(InputError, match=r"no column.*3 \('b': 1, 3, 9"):
            read_terms(save(table("{n},{a},{b}", "n,a,b\n")), column)


def test_the_offset_overrides_row_labels_and_chooses_between_indices(save):
    assert read_terms(save(table("{n},{a}", ",0\n")), None, 1) == (CATALAN, 1)
    path = save(table("{n},{m},{a}"))
    assert read_terms(path, "3", 1) == (CATALAN, 1)
    with pytest.raises(InputError, match="could be the index.*--offset"):
        read_terms(path, "3")


@pytest.mark.parametrize("above, row", [("", "{n} {a}"), ("a(n),n\n", "{a},{n}"), (",x\n", "{n},{a}")])
def test_terms_that_are_consecutive_themselves(save, above, row):
    assert read_terms(save(table(row, above, terms=[5, 6, 7]))) == ([5, 6, 7], 0)


def test_decimals(save):
    assert read_terms(save("0;1\n1;0,5\n2;1,125")) == ([1, QQ("1/2"), QQ("9/8")], 0)
    terms, _, remarks = read_with_warnings(save("1\n1.125"))
    assert terms == [1, QQ("9/8")] and "decimal point" in remarks
    assert "rounded" in read_with_warnings(save(f"1.0\n{3.0**40:.1f}"))[2]


@pytest.mark.filterwarnings("ignore:line")
def test_limits(save, monkeypatch):
    monkeypatch.setattr(rows, "LINES", rows.LINES._replace(most=200))
    for text in ("1\n" * 201, "title\n" * 101 + "1", table("{n}" + ",x" * 1000)):
        with pytest.raises(InputError, match="past the limit"):
            read_terms(save(text))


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
    assert read_terms(save(f'n,a(n)\n7,"1{"0" * 200000}"')) == ([10**200000], 7)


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
        ("NaN\n1\n2", "line 1: 'NaN'"),
        ("sqrt(2)\n1\n2", "line 1: 'sqrt"),
        ("(1)\n2\n5", "line 1"),
        ('1\n""\n2', "line 2.*missing"),
        ("a(n)\nabout 1\n2\n5", "line 2"),
        ("16 Catalan numbers\n1\n1\n2", "line 1"),
        ("Catalan: 1, 1, 2, 5", "line 1"),
        ("a = [1, 1, 2,\n5, 14, 42]", "line 1"),
        ("n,a(n)\n0,\n1,1\n2,2", "line 2.*missing"),
        ("0,sqrt(2)\n1,sqrt(3)\n2,sqrt(5)", "--column"),
        ("0 1\n1 2 sqrt(3)\n2 5", "line 2"),
        ("0 1\n1 2\nand so on\n2 5\n3 14", "line 3"),
        ("n,a(n),note\n0,1,x\n1,2,x\n3,5,x", "line 4: the index is 3"),
        ("0,1,1\n1,1,3\n2,2,9\n3,5,27\n5,42,243", "--column"),
        ("n,0,1,3,4\na(n),1,1,5,14", "line 1: the index is 3"),
        ("n,a(n)\n7,429\n8,1,430", "line 3.*thousands"),
        ('7,429\n8,"1,430"', "line 2.*thousands"),
        ("7;429\n8;1.430", "line 2.*thousands"),
        ("7,4.29E+02\n8,1.43E+03", "line 2.*rounded"),
        (f"1\n{3.0**40:.18e}", "line 2.*rounded"),
        ("n,a(n)\nabout 0,1\n1,1\n2,2", "line 2"),
        ("n\n0\n1\n2", "no column of terms"),
        ("n,a(n)\n", "no terms"),
        ("# nothing\n", "no terms"),
        (b"PK\x03\x04\x00\x00", "not a text file"),
    ],
)
@pytest.mark.filterwarnings("ignore:the terms are read")
def test_refusals_name_the_line(save, text, cause):
    with pytest.raises(InputError, match=cause):
        read_terms(save(text))


def test_a_missing_file(tmp_path):
    for path in (tmp_path / "absent", tmp_path):
        with pytest.raises(InputError, match="cannot read"):
            read_terms(path)
