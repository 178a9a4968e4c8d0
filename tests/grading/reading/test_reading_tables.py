"""Class lists and CSV files in the forms that people save them in."""

import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from nmcourse.grading.reading.classlist import read_class_list
from nmcourse.grading.reading.decoding import tidy
from nmcourse.grading.reading.notebooks import read_cells
from nmcourse.grading.reading.tables import format_table, read_table
from nmlib.errors import InputError

PLAIN = "student id,name\n007,Inês Exemplo\n12,João Fictício\n"
PORTUGUESE = [("007", "Inês Exemplo"), ("12", "João Fictício")]
POLISH = [("007", "Łucja Przykład"), ("12", "Michał Gęś")]
QUICK = settings(derandomize=True, max_examples=60, deadline=None, database=None)


def members(tmp_path, data, **options):
    (tmp_path / "class.csv").write_bytes(data if isinstance(data, bytes) else data.encode())
    listed = read_class_list(tmp_path / "class.csv", **options)
    return [(member.student_id, member.name) for member in listed.members.values()]


@pytest.mark.parametrize(
    "data",
    [
        *(PLAIN.encode(e) for e in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252", "mac-roman")),
        *(PLAIN.replace(",", separator) for separator in (";", "\t", "|", " , ")),
        PLAIN.replace("\n", "\r"),
        PLAIN.encode().replace(b"Exemplo", b"Exem\xe9plo"),
        "sep=;\r\n" + PLAIN.replace(",", ";"),
        "Turma A, 2027\n\n" + PLAIN.replace(",", ";").replace("\n", ";;\n") + ";;;\n",
        "".join(f'"{line}"\n' for line in PLAIN.splitlines()),
        PLAIN.replace("007", '="007"').replace("12", "'12").replace("s E", "s\u00a0 E"),
        "007;Inês Exemplo\n12;João Fictício",
        PLAIN + "-,No Number\n-,Nor This\n#N/D,Not Found\n19,Total\n",
        "Nr;Nome;Apelido;N.º de aluno\n1;Inês;Exemplo;007\n2;João;Fictício;12\n",
        "Student,ID,SIS User ID,SIS Login ID,Section\n    Points Possible,,,,\n"
        "Inês Exemplo,81,007,ie,A\nJoão Fictício,82,12,jf,A\n",
        'Identifier,"Full name","ID number"\n'
        "Participant 5,Inês Exemplo,007\nParticipant 6,João Fictício,12\n",
    ],
)
def test_a_class_list_reads_the_same_however_it_is_saved(data, tmp_path):
    assert members(tmp_path, data) == PORTUGUESE


def test_one_polish_letter_among_portuguese_names_decides_the_code_page(tmp_path):
    data = "name,id\nAluna Fictícia,11\nStudent Przykładowy,12\n".encode("cp1250")
    assert members(tmp_path, data)[1] == ("12", "Student Przykładowy")


@pytest.mark.parametrize("encoding", ["cp1250", "iso8859-2", "cp852"])
def test_a_polish_class_list(encoding, tmp_path):
    text = "Lp.;Nazwisko;Imię;Nr albumu\n1;Przykład;Łucja;007\n2;Gęś;Michał;12\n"
    assert members(tmp_path, text.encode(encoding)) == POLISH


def test_the_id_column_and_the_code_page_can_be_named(tmp_path):
    data = "name,id,card\nDębowa Testowa,1,x9\n".encode("cp1250")
    assert members(tmp_path, data, id_header="Card", encoding="cp1250") == [
        ("x9", "Dębowa Testowa")
    ]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("", "is empty"),
        (b"PK\x03\x04", "Save the table as CSV"),
        ("name,group\nStudent One,A\n", "no filled column of student IDs"),
        ("id,name\n1,Student One\n01,Student Two\n", "line 3: the ID 01 is given to both"),
        ("id;name\n2,02401E+11;Student One\n", "line 2: the spreadsheet has rounded"),
    ],
)
def test_a_class_list_that_cannot_be_trusted_is_refused(data, message, tmp_path):
    with pytest.raises(InputError, match=message):
        members(tmp_path, data)


def test_a_damaged_byte_is_kept_when_a_column_is_filled(tmp_path):
    data = "Łucja Przykład,{}\nInês ?,\n".encode().replace(b"?", b"\xe9")
    (tmp_path / "book.csv").write_bytes(data)
    table = read_table(tmp_path / "book.csv")
    assert table.rows[0][0] == "Łucja Przykład"
    assert table.with_column(1, [(table.rows[0], "5")]) == data.replace(b"{}", b"5")


@QUICK
@given(st.lists(st.text(',;" \n=+-@ał1'), min_size=3, max_size=3), st.sampled_from(",;"))
def test_written_text_is_never_a_formula_and_reads_back(tmp_path_factory, cells, separator):
    data = format_table([["a", "b", "c", "d"], ["x", *cells]], separator)
    for splitter in ",;":
        for row in csv.reader(io.StringIO(data.decode("utf-8-sig")), delimiter=splitter):
            assert not any(cell.startswith(tuple("=+-@")) for cell in row)
    path = tmp_path_factory.getbasetemp() / "written.csv"
    path.write_bytes(data)
    back = read_table(path).rows[1].cells[1:]
    assert [cell.replace("'", "") for cell in back] == [tidy(cell) for cell in cells]


@QUICK
@given(st.binary(max_size=60) | st.text('{}[]":,\n;cels 1', max_size=40).map(str.encode))
def test_any_bytes_give_a_result_or_our_own_error(tmp_path_factory, data):
    for read in (read_cells, lambda data: members(tmp_path_factory.getbasetemp(), data)):
        try:
            assert isinstance(read(data), list)
        except InputError as error:
            assert str(error).endswith(".")
