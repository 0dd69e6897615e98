"""Measured loops are read as people save them, and no column or unit is guessed."""

import re

import numpy as np
import openpyxl
import pytest

import yure
from support import SHARED, needs_shared
from yure.cli._loop_file import read, read_loop, specimen_of

DEFORMATION = [0.0, 1.25, -0.75, 4.5]
FORCE = [0.0, 310.5, -420.5, 1250.25]
KIP = 4448.2216152605


def body(form="{d},{f}"):
    pairs = enumerate(zip(DEFORMATION, FORCE, strict=True))
    return "".join(form.format(i=i, d=d, f=f) + "\n" for i, (d, f) in pairs)


@pytest.fixture
def load(tmp_path):
    def loaded(text, *, name="loop.csv", encoding="utf-8", **options):
        (tmp_path / name).write_text(text, encoding)
        return read_loop(tmp_path / name, **options)

    return loaded


def assert_samples(loops, deformation_size, force_size):
    for deformation, force in zip(*specimen_of(loops).samples(), strict=True):
        np.testing.assert_allclose(deformation, np.multiply(DEFORMATION, deformation_size))
        np.testing.assert_allclose(force, np.multiply(FORCE, force_size))


FORMS = {
    "titles above": "Load-displacement test\nSize,300,400\nLoad cell,A\nd (mm),P (kN)\n" + body(),
    "a row of units": "step,Force,Displacement\n-,kN,mm\n" + body("{i},{f},{d}"),
    "units above": "Unit,mm,kN\nName,disp,load\n" + body("{i},{d},{f}"),
    "units alone": "kN,mm\n" + body("{f},{d}"),
    "two rows of names": "Force,Displacement\nbase,top\n(kN),(mm)\n" + body("{f},{d}"),
    "decimal commas": "Weg [mm];Kraft [kN]\n" + body("{d};{f}").replace(".", ","),
    "quoted decimal commas": "d (mm),F (kN)\n" + body('"{d}","{f}"').replace(".", ","),
    "thousands": "d (mm),F (kN)\n" + body('{d},"{f:,}"'),
    "tabs": "time (s)\tdisp (mm)\tload (kN)\n" + body("{i}\t{d}\t{f}"),
    "padded commas": "disp (mm), load (kN)\n" + body("  {d},\t{f}"),
    "blanks": "Test 3 of 5\nLateral force [kN]  Top displacement [mm]\n" + body(" {f:e}  {d:e} "),
    "blanks and units": "Time Force Disp\ns kN mm\n" + body("{i} {f} {d}"),
    "blanks and decimal commas": "d(mm) F(kN)\n" + body("{d} {f}").replace(".", ","),
    "a comment": "# force_kN disp_mm\n" + body("{f} {d}"),
    "dates": "no,date,load (kN),disp (mm)\n" + body("{i},1 Mar 2024 10:00:0{i},{f},{d}"),
    "blank rows": "disp (mm),load (kN)\n\n" + body("{d},{f},\n,,"),
    "notes below": "no,disp (mm),load (kN)\n" + body("{i},{d},{f}") + "Max,4.5,1250\nIt broke.\n",
    "units in the cells": "disp,load\n" + body("{d} mm,{f} kN"),
    "the last word counts": "shear force (kN),load point deflection (mm)\n" + body("{f},{d}"),
    "a name beats a unit": "LVDT 2 (mm),stroke (mm),load (kN)\n" + body("9,{d},{f}"),
    "units after in": "Displacement in mm,Force in kN\n" + body(),
    "units after a slash": "u/mm,F/kN,k kN/mm\n" + body("{d},{f},3"),
    "a split prefix": "Displacement Mm,Force K N\n" + body(),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_loop_in_si(load, form):
    assert_samples([load(FORMS[form])], 1e-3, 1e3)


@pytest.mark.parametrize("encoding", ["cp932", "utf-8-sig", "utf-16"])
def test_a_japanese_logger(load, encoding):
    text = "試験体 No.1 荷重変形関係\nステップ,せん断力（ｋＮ）,水平変位mm\n" + body("{i},{f},{d}")
    assert_samples([load(text, encoding=encoding)], 1e-3, 1e3)


@pytest.mark.parametrize(
    ("header", "si", "sizes"),
    [
        ("axial_deformation_in,axial_force_kip", ("m", "N"), (0.0254, KIP)),
        ("Chord Rotation [rads],Moment [kN-mm]", ("rad", "N*m"), (1, 1)),
        ("rotation_deg,moment_in_kip", ("rad", "N*m"), (np.pi / 180, 0.0254 * KIP)),
        ("rotation (%),moment in kN m", ("rad", "N*m"), (0.01, 1e3)),
        ("回転角(×10⁻³rad),曲げモーメント(tf・m)", ("rad", "N*m"), (1e-3, 9806.65)),
        ("θ (mrad),Moment (M) [kNm]", ("rad", "N*m"), (1e-3, 1e3)),
        ("disp (µm),load (lbs)", ("m", "N"), (1e-6, KIP / 1000)),
        ("δ (cm),Q (t)", ("m", "N"), (0.01, 9806.65)),
    ],
)
def test_stated_units_become_si(load, header, si, sizes):
    loop = load(f"{header}\n{body()}")
    assert specimen_of([loop]).si == si
    assert_samples([loop], *sizes)


@pytest.mark.parametrize(
    ("header", "advice"),
    [
        ("", "such as --units mm kN"),
        ("disp (in),force", "such as --units in kN"),
        ("rotation,moment", "such as --units rad kNm"),
        ("disp (mm),load (ton)", "force in ton. State the units"),
        ("disp (mm),load (mN)", "force in mN. State the units"),
        ("disp (mm),load (100 kN)", "State the units"),
        ("disp (mm),load x1000 (kN)", "State the units"),
        ("disp milli m,load (kN)", "State the units"),
        ("strain,stress_MPa", "by the height or the gauge length (m), its forces by 1e+06 times"),
        ("変形角(%),せん断力(kN)", "by 0.01 times the height or the gauge length (m), its forces"),
        ("disp (mm),moment (kN m)", "by 0.001 times 1 over the lever arm (m), its forces by 1000,"),
    ],
)
def test_other_loops_keep_their_numbers_and_say_so(load, header, advice):
    loop = load(f"{header}\n{body()}")
    assert_samples([loop], 1, 1)
    assert "NOT ready for a model file" in specimen_of([loop]).units_note()
    assert advice in specimen_of([loop]).units_note()


def test_drift_angles_as_fractions(load):
    loop = load("R (rad),Q (kN)\n0,0\n1/200,5\n-1/100,-6\n")
    assert loop.deformation.tolist() == [0, 0.005, -0.01]


@pytest.mark.parametrize("header", ["", "disp,force", "disp (mm),force (KN)"])
def test_units_may_be_given(load, header):
    assert_samples([load(f"{header}\n{body()}", units=["mm", "kN"])], 1e-3, 1e3)


def test_units_given_in_place_of_an_unknown_one_draw_a_warning(load):
    with pytest.warns(yure.YureWarning, match='says "ton", .* read in tf'):
        assert_samples([load(f"disp,load (ton)\n{body()}", units=["mm", "tf"])], 1e-3, 9806.65)


TWO_GAUGES = "step,disp top (mm),disp mid (mm),load (kN)\n" + body("{i},9,{d},{f}")


@pytest.mark.parametrize("columns", [["3", "4"], ["disp mid (mm)", "4"], ["Disp mid", "load"]])
def test_columns_may_be_named(load, columns):
    assert_samples([load(TWO_GAUGES, columns=columns)], 1e-3, 1e3)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (TWO_GAUGES, {}, 'deformation: 2 "disp top (mm)", 3 "disp mid (mm)"; name them with --col'),
        (TWO_GAUGES, {"columns": ["disp", "load"]}, 'has several columns "disp"'),
        (TWO_GAUGES, {"columns": ["0", "4"]}, 'has no column "0"'),
        (TWO_GAUGES, {"columns": ["4", "load"]}, "names column 4 of"),
        (TWO_GAUGES, {"columns": ["4", "3"]}, "holds a force; give --columns the deformation"),
        ("time (s),load (kN)\n" + body(), {}, "no column is known to be the deformation"),
        ("CH1,CH2\n" + body(), {}, "--columns DEFORMATION FORCE"),
        (body("{i},{d},{f}"), {}, "which of its 3 columns"),
        ("Load-displacement curve\n" + body(), {}, "which of its 2 columns"),
        ("disp,load\n" + body("{i},{d},{f}"), {}, "row 2: there are more numbers than"),
        ("disp,load\n" + body("{d},{f:,}"), {}, "row 5: there are more numbers than"),
        ("d;F\n0,5;1\n1.5;2\n", {}, "has a decimal comma, but"),
        ("d;F\n1,250;2,500\n2,500;3,125\n", {}, "could be decimal or stand between thousands"),
        ("d (mm),F\n1 mm,2\n1 cm,2\n", {}, 'row 3: in column "d (mm)", "1 cm" is not in the unit'),
        ("disp (kN),load (kN)\n" + body(), {}, "is in kN, which is not a unit of deformation"),
        ("d (cm),F\n" + body(), {"units": ["mm", "kN"]}, "is in cm, but --units says mm"),
        ("strain,F\n" + body(), {"units": ["mm", "kN"]}, "holds a strain, but --units says mm"),
        (body(), {"units": ["kN", "mm"]}, '--units: "kN" is not a unit of deformation'),
        (body(), {"sheet": "A"}, "has no sheets"),
        ("disp,load\n", {}, "has no two columns of numbers"),
        ("", {}, "has no two columns of numbers"),
    ],
)
def test_what_could_be_misread_is_refused(load, text, options, message):
    with pytest.raises(yure.InputError, match=re.escape(message)):
        load(text, **options)


@pytest.mark.parametrize("bad", ["", "nan", "inf", "1e999", "#N/A", "1_0", "1.2.3", ".", "5 ish"])
@pytest.mark.parametrize("before", [0, 2])
def test_a_bad_number_names_its_row(load, bad, before):
    text = "disp,load\n\n" + "0.5,1\n" * before + f"0.5,{bad}\n" + body()
    with pytest.raises(yure.InputError, match=f'loop.csv, row {3 + before}: in column "load"'):
        load(text)


def test_a_last_row_cut_short_is_left_out_with_a_warning(load):
    with pytest.warns(yure.YureWarning, match="row 6: .* ends at row 5"):
        assert_samples([load(f"disp,load\n{body()}4.6,")], 1, 1)


def test_a_file_past_the_limit_is_refused(load):
    with pytest.raises(yure.InputError, match="past the limit of 1,000,000 rows"):
        load("0,0\n" * (read.LIMITS.rows + 1))


def test_a_workbook_longer_than_a_story_table(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    sheet = book.create_sheet("試験")
    for row in [["No.1"], [None, "荷重", "変位"], [None, "kN", "mm"]]:
        sheet.append(row)
    for i in range(5100):
        sheet.append([None, 2.5 * i, i])
    sheet.merge_cells("A1:C1")
    book.save(tmp_path / "a.xlsx")
    (deformation,), (force,) = specimen_of([read_loop(tmp_path / "a.xlsx", sheet="試験")]).samples()
    np.testing.assert_allclose(deformation, np.arange(5100) / 1000)
    np.testing.assert_allclose(force, np.arange(5100) * 2500)
    sheet["B9"] = "=C9*2.5"
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(yure.InputError, match=r"row 9: .* the formula has no saved value"):
        read_loop(tmp_path / "a.xlsx", sheet="試験")


def test_several_files_come_to_the_same_units(load):
    scaled = "".join(f"{d / 10},{f * 1000}\n" for d, f in zip(DEFORMATION, FORCE, strict=True))
    assert_samples([load(f"d (mm),F (kN)\n{body()}"), load(f"d (cm),F (N)\n{scaled}")], 1e-3, 1e3)
    scaled = "".join(f"{d / 100},{f * 1000}\n" for d, f in zip(DEFORMATION, FORCE, strict=True))
    loops = [load(f"rotation (%),Q (kN)\n{body()}"), load(f"R (rad),Q (N)\n{scaled}")]
    assert_samples(loops, 1, 1)


@pytest.mark.parametrize(
    "headers",
    [
        ("d (mm),F (kN)", "θ (rad),M (kNm)"),
        ("d (mm),F (kN)", "d,F"),
        ("strain,stress", "disp,force"),
        ("disp,load (ton)", "disp,load (kg)"),
    ],
)
def test_several_files_must_agree_in_kind(load, headers):
    loops = [load(f"{x}\n{body()}", name=f"{i}.csv") for i, x in enumerate(headers)]
    with pytest.raises(yure.InputError, match=r"0\.csv has .* where .*1\.csv has"):
        specimen_of(loops)


@needs_shared
def test_the_measured_loops():
    paths = sorted((SHARED / "measured" / "loops").glob("*.csv"))
    assert paths
    for path in paths:
        loop = read_loop(path)
        expected = np.loadtxt(path, delimiter=",", skiprows=1, unpack=True)
        np.testing.assert_array_equal([loop.deformation, loop.force], expected)
        assert (specimen_of([loop]).si is None) == ("coupon" in path.name)
