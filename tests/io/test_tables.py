import pytest

import dropbench as db
from tests.reference import data_file, needs_data

POINTS = [[-1.5, 2.25], [0.0, 0.125], [1.5, 2.0]]
CLEAN = "x_mm,z_mm\n-1.5,2.25\n0,0.125\n1.5,2\n"


def load(tmp_path, text, encoding="utf-8"):
    (tmp_path / "p.csv").write_bytes(text.encode(encoding))
    return db.load(tmp_path / "p.csv")


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "   "),
        CLEAN.replace(",", ", "),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", " ").replace(".", ","),
        CLEAN.replace("\n", ",\n"),
        CLEAN.replace("\n", "\n,\n\n"),
        CLEAN.replace("-", "\N{MINUS SIGN}"),
        "Drop 3 on glass\n\n" + CLEAN,
        "Temperature,21\n" + CLEAN,
        "# made by a script\n# " + CLEAN,
        CLEAN.replace("x_mm,z_mm", "X,Z\nmm,mm"),
        'x_mm,z_mm\n"-1,5","2,25"\n0,"0,125"\n"1,5",2\n',
        "z_mm,x_mm\n2.25,-1.5\n0.125,0\n2,1.5\n",
        " ,X (mm),Y (mm),Label\n1,-1.5,2.25,a\n2,0,0.125,b\n3,1.5,2,c\n",
    ],
)
def test_one_profile_however_it_is_written(tmp_path, text):
    profile = load(tmp_path, text)
    assert (profile.points.tolist(), profile.unit) == (POINTS, "mm")


@pytest.mark.parametrize(
    ("encoding", "unit"),
    [
        ("utf-8-sig", "µm"),
        ("utf-16", "μm"),
        ("utf-16-le", "um"),
        ("cp1252", "µm"),
        ("cp1251", "мкм"),
    ],
)
def test_encodings(tmp_path, encoding, unit):
    profile = load(tmp_path, CLEAN.replace("mm", unit), encoding)
    assert (profile.points.tolist(), profile.unit) == (POINTS, "µm")


def test_without_a_header_no_row_is_lost_and_no_unit_assumed(tmp_path):
    profile = load(tmp_path, CLEAN.partition("\n")[2])
    assert (profile.points.tolist(), profile.unit) == (POINTS, None)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (CLEAN.replace("0.125", "NaN"), "line 3.*NaN"),
        (CLEAN.replace("-1.5,2.25", "nan,nan"), "line 2.*NaN"),
        (CLEAN.replace("-1.5", "#DIV/0!"), "line 2.*not a number"),
        (CLEAN[:-3], "line 4.*missing"),
        (CLEAN + "1,2,3\n", "line 5 has 3 cells"),
        ("x\ty\n897,80\t701,95\n1.003,24\t1.650,10\n", "not a number"),
        ("x;y\n987;5\n1,003;6\n", "thousands"),
        ("x;y\n98,7;5\n1.003;6\n", "thousands"),
        (CLEAN.replace("z_mm", "z_cm"), "different units"),
        ("a,b,c\n1,2,3\n4,5,6\n", "which two columns"),
        ("x_mm,z_mm\n", "no rows"),
        ("", "empty"),
        (CLEAN + "\0\0\0", "damaged"),
    ],
)
def test_a_bad_table_names_the_file_and_the_cause(tmp_path, text, cause):
    with pytest.raises(db.DropbenchError, match=rf"p\.csv: .*{cause}"):
        load(tmp_path, text)


@needs_data
def test_a_goniometers_exports():
    series = db.read_table(data_file("tables/instrument-series.csv"))
    assert len(series) == 16629
    assert series["CA(C) [°]"].iloc[[0, -1]].tolist() == [60.65, 4.60]
    pendant = db.read_table(data_file("tables/instrument-pendant.csv"))
    assert pendant["Referencia [px/mm]"].tolist() == [213.347]
