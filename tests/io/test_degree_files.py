"""Every usual way to save degrees gives the result of the clean file."""

import csv
import gzip
import io
import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import data_path, real_sequence, with_made_up

import hyperdeg as hd
from hyperdeg._io.degree_files import read_sizes

pytestmark = pytest.mark.filterwarnings("error::hyperdeg.HyperdegWarning")

PLAIN = [3, 12, 0, 1]
LABELLED = {"ann": 3, "bo": 12, "cy": 0, "di": 1}


def read(content, **options):
    result = hd.read_degrees(io.BytesIO(content.encode() if isinstance(content, str) else content), **options)
    if isinstance(result, np.ndarray):
        assert result.dtype == np.int64 and result.flags.writeable
        return result.tolist()
    return result


PLAIN_FORMS = [
    "3\n12\n0\n1",
    "3\n\n12\n0\n \n1\n\n\x1a",
    " 3 \n\t12\n0\xa0\n1\t\n",
    "3,\n12,\n0,\n1\n",
    "3 12 0 1\n",
    "3,12,0,1",
    "3, 12, 0, 1,\n",
    "3;12;0;1",
    "3\t12\t0\t1",
    '"3","12","0","1"',
    '"3"\n"12"\n"0"\n"1"',
    "'3'\n'12'\n'0'\n'1'",
    "3.0\n12.0\n0.0\n1.0",
    "3.000\n12.000\n0.000\n1.000",
    "3,0\n12,0\n0,0\n1,0",
    "Grad\n3,00\n12,00\n0,00\n1,00",
    "+3\n1.2E+01\n-0\n01",
    "３\n１２\n０\n１",
    "degree\n3\n12\n0\n1",
    "DEGREE\n3\n12\nDEGREE\n0\n1",
    "papers\n3\n12\n0\n1",
    "Survey of 2024, wave 2\n\nDegree\n3\n12\n0\n1",
    "Degrees 2024\n3\n12\n0\n1",
    "My degrees\n3 12 0 1",
    "Degrees\n3,12,0,1",
    "degree,3,12,0,1",
    "Degrees: 3 12 0 1",
    "# n = 4\n3 # the first\n% 5\n12\n// more\n0\n#7\n1 #last",
    "# it's, \"open\n3\n12\n0\n1",
    ",,\n,degree,\n,3,\n,12,\n,0,\n,1,\n",
    "degree,seen\n3,yes\n12,yes\n0,no\n1,yes",
    "Notes,degree\n,3\nhub,12\n,0\n,1",
    ",0\n0,3\n1,12\n2,0\n3,1",
    ",degree\n0,3\n1,12\n2,0\n3,1",
    '"","x"\n"1",3\n"2",12\n"3",0\n"4",1',
    '"x"\n"1" 3\n"2" 12\n"3" 0\n"4" 1',
    "[1]  3 12\n[3]  0  1\n",
    "[3, 12, 0, 1]",
    "[3,12,0,1]\n",
    "[\n  3,\n  12, // hub\n  0,\n  1,\n]",
    "(3, 12, 0, 1)",
    "{3, 12, 0, 1}",
    "[ 3 12\n  0  1]",
    "[ 3. 12.  0.  1.]",
    '["3", "12", "0", "1"]',
    "[[3], [12], [0], [1]]",
    "[[3, 12, 0, 1]]",
    "array([ 3, 12,  0,  1], dtype=int32)",
    "[np.int64(3), np.int64(12), np.int64(0), np.int64(1)]",
    "# from the survey\ndegrees = [3, 12, 0, 1]  # four\n",
    "My degrees\n[3, 12, 0, 1]",
    "d <- c(3L, 12L, 0L, 1L)",
    "```json\n[3, 12, 0, 1]\n```\n",
    '{"k": 2, "degrees": [3, 12, 0, 1], "sizes": {"2": 8}}',
]

LABELLED_FORMS = [
    "ann,3\nbo,12\ncy,0\ndi,1",
    "ann 3\nbo   12\ncy\t0\n di 1 \n",
    "ann\t\t3\nbo\t12\ncy\t\t0\ndi\t1",
    "ann: 3\nbo: 12\ncy: 0\ndi: 1",
    "3,ann\n12,bo\n0,cy\n1,di",
    "'ann',3\n'bo',12\n'cy',0\n'di',1",
    '"ann" , 3\n"bo" , 12\n"cy" , 0\n"di" , 1',
    "name;degree\nann;3,0\nbo;12,0\ncy;0,0\ndi;1,0",
    "sep=;\nname;degree\nann;3\nbo;12\ncy;0\ndi;1",
    "Person|Papers\nann|3\nbo|12\ncy|0\ndi|1",
    " NODE , Degree \nann , 3\nbo , 12\n,\ncy , 0\ndi , 1,,\n",
    "Degrees of the club,\n,\nname,degree\nann,3\nbo,12\ncy,0\ndi,1",
    "Club 2024\nExported on 3 May, by me\n\nname,degree\nann,3\nbo,12\ncy,0\ndi,1",
    "Degree list\nname degree\nann 3\nbo 12\ncy 0\ndi 1",
    "The degrees of the club\nann 3\nbo 12\ncy 0\ndi 1",
    "Node name Degree\nann 3\nbo 12\ncy 0\ndi 1",
    "name,degree\nann,3 # first, by far\n# ed left\nbo,12\ncy,0\nname,degree\ndi,1",
    "age,nodeDegree,city,name\n30,3,Rome,ann\n41,12,Oslo,bo\n30,0,,cy\n9,1,Bern,di",
    "id,name,degree\n7,ann,3\n8,bo,12\n9,cy,0\n10,di,1",
    "name,degree,note\nann,3\nbo,12,hub\ncy,0\ndi,1",
    "# name age degree\nann 30 3\nbo 41 12\ncy 30 0\ndi 9 1",
    ",0\nann,3\nbo,12\ncy,0\ndi,1",
    ",who,papers\n0,ann,3\n1,bo,12\n2,cy,0\n3,di,1",
    ",who,papers\n5,ann,3\n1,bo,12\n9,cy,0\n3,di,1",
    '"name" "degree"\n"1" "ann" 3\n"2" "bo" 12\n"3" "cy" 0\n"4" "di" 1',
    "  name degree\n1  ann      3\n2   bo     12\n3   cy      0\n4   di      1",
    "degree\nann\t3\nbo\t12\ncy\t0\ndi\t1",
    "ann,bo,cy,di\n3,12,0,1",
    "name,ann,bo,cy,di\ndegree,3,12,0,1",
    '{"ann": 3, "bo": 12, "cy": 0, "di": 1.0}',
    "{'ann': 3, 'bo': np.int64(12), 'cy': 0, 'di': 1,}",
    "Counter({'ann': 3, 'bo': 12, 'cy': 0, 'di': 1})",
    "c(ann = 3, bo = 12, cy = 0, di = 1)",
    "[('ann', 3), ('bo', 12), ('cy', 0), ('di', 1)]",
    '{"labels": ["ann", "bo", "cy", "di"], "degrees": [3, 12, 0, 1]}',
]


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("text", PLAIN_FORMS + LABELLED_FORMS)
def test_forms_of_text(text, line_end):
    result = read(text.replace("\n", line_end))
    assert result == (PLAIN if text in PLAIN_FORMS else LABELLED)
    assert text in PLAIN_FORMS or list(result) == list(LABELLED)


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_encodings(encoding, pack):
    assert read(pack("name,degree\nZoë,2\n東京,1\n".encode(encoding))) == {"Zoë": 2, "東京": 1}


def test_code_pages_are_never_guessed_in_silence():
    with pytest.warns(hd.HyperdegWarning, match="line 1.*Windows-1252"):
        assert read("Zoë,2\nbo,1".encode("cp1252")) == {"Zoë": 2, "bo": 1}
    with pytest.raises(hd.InputError, match=r"line 1.*not UTF-8"):
        read("Zoë,2\n".encode("cp1252") + "Chloé,1".encode())
    russian = "bo,1\nМосква,2".encode("cp1251")
    with pytest.raises(hd.InputError, match=r"line 2.*encoding="):
        read(russian)
    assert read(russian, encoding="cp1251") == {"bo": 1, "Москва": 2}


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize(("places", "most_digits"), [(18, 15), (18, 16), (6, 7), (1, 2)])
def test_a_long_file_in_scientific_notation(places, most_digits, newline):
    rng = np.random.default_rng(1)
    degrees = (rng.integers(10 ** rng.integers(1, most_digits + 1, 40_000)) // 2).tolist()
    lines = [f"{degree:.{places}e}{newline}" for degree in degrees]
    assert read("".join(lines).encode()) == degrees
    lines[30_000] = f"2.{1:0{places}}e+00{newline}"
    with pytest.raises(hd.InputError, match=r"line 30,?001.*not a whole number"):
        read("".join(lines).encode())


def test_what_numpy_saves(tmp_path):
    path = tmp_path / "degrees"
    for options in [{}, {"fmt": "%d", "header": "degree"}, {"fmt": "%5.1f"}, {"newline": " "}]:
        np.savetxt(path, PLAIN, **options)
        assert read(path.read_bytes()) == PLAIN
    np.savetxt(path, np.c_[[5, 6, 7, 8], PLAIN], fmt="%d", header="node degree")
    assert read(path.read_bytes()) == dict(zip("5678", PLAIN, strict=True))

    def saved(array):
        np.save(buffer := io.BytesIO(), array)
        return buffer.getvalue()

    for dtype in ["i8", ">i4", "u1", "f4"]:
        for shape in [(4,), (4, 1), (1, 4)]:
            assert read(saved(np.array(PLAIN, dtype).reshape(shape))) == PLAIN
    assert read(saved(np.array(list(LABELLED.items()), [("name", "U3"), ("degree", "i4")]))) == LABELLED
    assert read(saved(np.asfortranarray(np.c_[PLAIN, [5, 6, 7, 8]])), column=1) == PLAIN


def test_what_pandas_saves():
    pd = pytest.importorskip("pandas")
    series = pd.Series(LABELLED)
    frame = series.rename_axis("name").reset_index(name="degree")
    texts = [series.to_csv(), series.to_json(), series.to_string(), frame.to_string()]
    texts += [frame.to_csv(sep=sep, index=index) for sep in ",;\t " for index in (True, False)]
    texts += [frame.to_json(orient=o) for o in ("columns", "records", "index", "split", "table")]
    texts += [frame.to_json(orient="records", lines=True), frame.set_index("name").to_json(orient="index")]
    for text in texts:
        assert read(text) == LABELLED, text
    for table in (series, frame):
        table.to_excel(buffer := io.BytesIO())
        assert read(buffer.getvalue()) == LABELLED


def workbook(**sheets):
    book = pytest.importorskip("openpyxl").Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def test_workbooks():
    rows = [["Club"], [], [None, "Name", "Degree"], *([None, *pair] for pair in LABELLED.items())]
    assert read(workbook(notes=[["Written in", 2024]], data=rows)) == LABELLED
    assert read(workbook(a=[["id", "degree"], [7, 2.0], ["007", "1"], ["=1+1", 1]])) == {
        "7": 2,
        "007": 1,
        "=1+1": 1,
    }
    two = workbook(old=[[1], [1]], new=[[d] for d in PLAIN])
    with pytest.raises(hd.InputError, match=r"'old', 'new'.*sheet="):
        read(two)
    assert read(two, sheet="NEW") == read(two, sheet=3) == PLAIN
    with pytest.raises(hd.InputError, match=r"sheet 'a', row 2.*'=A1\+1'"):
        read(workbook(a=[[1], ["=A1+1"], [2]]))


def test_labels_stay_text():
    labels = [
        "007",
        "7",
        "1e3",
        "NA",
        "=1+1",
        "a,b",
        'say "hi"',
        "two\n# lines",
        "C# 2",
        "Flat 2 # 5",
        "[x]",
        "degree",
    ]
    degrees = {label: i for i, label in enumerate(labels)}
    for delimiter in ",;\t":
        csv.writer(text := io.StringIO(), delimiter=delimiter).writerows(
            [("node", "degree"), *degrees.items()]
        )
        assert read(text.getvalue()) == degrees
    assert read(json.dumps(degrees)) == read(repr(degrees)) == degrees
    assert read("node,degree\n1,100\n2,200") == {"1": 100, "2": 200}
    assert read("[a],1\nf(x),2") == {"[a]": 1, "f(x)": 2}


@settings(max_examples=150, derandomize=True, deadline=None)
@given(
    st.dictionaries(
        st.text("ab1 ,;\t\"'#%\n:[é", min_size=1, max_size=5).filter(lambda text: text == text.strip()),
        st.integers(0, 5000),
        min_size=2,
    ),
    st.sampled_from(",;\t"),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_any_labels_come_back_or_are_refused(degrees, delimiter, quoting):
    writer = csv.writer(text := io.StringIO(), delimiter=delimiter, quoting=quoting)
    writer.writerows([("node", "degree"), *degrees.items()])
    try:
        assert read(text.getvalue()) == degrees
    except (hd.InputError, hd.HyperdegWarning) as error:
        assert "comment=" in str(error)
        assert read(text.getvalue(), comment="none") == degrees


@pytest.mark.parametrize("form", ["{}\n", "{}\r\n", "{:.18e}\n", "{}.0\n", " {}\n", "{} "])
def test_long_files_of_all_magnitudes(form):
    rng = np.random.default_rng(1)
    degrees = rng.choice(rng.integers(0, 10 ** rng.integers(1, 16, 500)), 40_000).tolist()
    assert read("".join(map(form.format, degrees))) == degrees


def test_a_histogram():
    assert read("degree,count\n3,1000000000\n5,2") == hd.Degrees.from_counts({3: 10**9, 5: 2})
    assert read("degree,count\n3,10\n5,2", column="degree") == [3, 5]
    assert read("node,count\n3,10\n5,2") == read("nodes,degree\n3,10\n5,2") == {"3": 10, "5": 2}


def test_sizes():
    for text in [
        "size,count\n2,10\n3,5",
        "Count;Size\n10;2\n5;3",
        "{2: 10, 3: 5}",
        '{"sizes": {"2": 10, "3": 5}}',
    ]:
        assert read_sizes(io.StringIO(text)) == {2: 10, 3: 5}
    for text in ["2\n3\n2", "edge,size\n1,2\n2,3\n3,2", "[2, 3, 2]", '{"a": 2, "b": 3, "c": 2}']:
        assert read_sizes(io.StringIO(text)).tolist() == [2, 3, 2]
    with pytest.raises(hd.InputError, match=r"line 1.*size,count"):
        read_sizes(io.StringIO("2,10\n3,5"))


def test_a_published_degree_file():
    degrees = hd.read_degrees(data_path("files/degreefile_0.65_1.0.txt"))
    assert (len(degrees), degrees.sum(), degrees.max()) == (1000, 9772, 50)


@pytest.mark.parametrize("name", with_made_up("real/*.json"))
def test_real_sequences(name):
    degrees, sizes = real_sequence(name)
    assert hd.read_degrees(data_path(name)).tolist() == degrees
    assert read_sizes(data_path(name)) == sizes
