"""Each horizontal channel is read with its own station's vertical, positive upward."""

import gzip
import zipfile

import numpy as np
import pytest

import yure
from records import samples
from records.samples import EAST, NORTH, TIME, UP, assert_motion, at2, rows
from support import SHARED, needs_shared
from yure import InputError, read_motions


def assert_pairs(motions, *pairs):
    assert len(motions) == len(pairs)
    for motion, (x, z) in zip(motions, pairs, strict=True):
        assert_motion(motion.x, x, tolerance=1e-3)
        assert_motion(motion.z, z, tolerance=1e-3)


def column(values, title=""):
    return f"{title}time (s),acc (gal)\n" + rows(TIME, values)


def peer(values, component, station="Hill #4", date="1/2/2003"):
    return at2(values, component=component).replace("1/2/2003, Hill #4", f"{date}, {station}")


def esm(values, stream, event=1, start="00.000"):
    header = f"STATION_CODE: AAA\nDATE_TIME_FIRST_SAMPLE_YYYYMMDD_HHMMSS: 20030102_0304{start}\n"
    text = samples.esm(values, channel=f"{header}STREAM: {stream}")
    return text.replace("EVENT_ID: 1", f"EVENT_ID: {event}")


def cosmos(values, azimuth, station="ZZ-AAA"):
    text = samples.cosmos(values, azimuth=azimuth)
    return text.replace("Record of nothing", f"Statn No: 1 Code:{station}", 1)


def csmip(*channels):
    """Each channel is a direction, its samples and its sensor's place."""
    return "".join(
        samples.csmip([(way, values)]).replace(f"{way}\n", f"{way}   Location: {place}\n")
        for way, values, place in channels
    )


def csmnc(values, component):
    return samples.csmnc(values, component=component).replace("NOWHERE", "03-01-02 NOWHERE")


@pytest.mark.parametrize(
    "kind", [x for x, (_, found) in samples.AGENCIES.items() if len(found) == 2 and x != "BRI"]
)
def test_a_file_of_three_channels(kind, saved):
    path = saved(samples.AGENCIES[kind][0])
    motions = read_motions(path)
    assert_pairs(motions, (NORTH, UP), (EAST, UP))
    assert [motion.x for motion in motions] == yure.read_records(path)


SETS = {
    "at2": (peer(NORTH, "090"), peer(UP, "UP")),
    "knet": (samples.knet(), samples.knet(UP, direction="U-D")),
    "esm": (esm(NORTH, "HNN"), esm(UP, "HNZ")),
    "itaca": (samples.itaca(), samples.itaca(UP, orientation="UP")),
    "cosmos": (cosmos(NORTH, 360), cosmos(UP, 400)),
    "csmip": (csmip(("360 Deg", NORTH, "Ground")), csmip((" Up", UP, "Ground"))),
    "smc": (samples.smc(), samples.smc(UP, from_up=0)),
    "csmnc": (csmnc(NORTH, "NS"), csmnc(UP, "UD")),
}


@pytest.mark.parametrize("kind", SETS)
def test_headers_pair_files_whatever_their_names(kind, saved):
    x, z = map(saved, SETS[kind], ["one.dat", "other.dat"], strict=False)
    for paths in (x.parent, x, [z, x], [x.parent, z], x.parent / "on*"):
        assert_pairs(read_motions(paths), (NORTH, UP))


@pytest.mark.parametrize(
    ("x", "z"),
    [
        ("kobe_NS.txt", "kobe_UD.txt"),
        ("kobe_ew_gal.csv", "kobe_ud_gal.csv"),
        ("kob.ns", "kob.ud"),
        ("G03090.txt", "G03-UP.txt"),
        ("Rinaldi228.txt", "RinaldiUP.txt"),
        ("CI.WLT..HNE.txt", "CI.WLT..HNZ.txt"),
        ("CI.WLT..HN1.txt", "CI.WLT..HNZ.txt"),
        ("site H1.txt", "site vertical.txt"),
        ("x.csv", "z.csv"),
        ("神戸南北.csv", "神戸上下.csv"),
    ],
)
def test_without_a_header_names_differ_only_in_direction(x, z, saved):
    path = saved(column(NORTH), x)
    saved(column(UP), z)
    assert_pairs(read_motions(path.parent), (NORTH, UP))
    assert_pairs(read_motions(path), (NORTH, UP))


@pytest.mark.parametrize(
    "files",
    [
        {"a_NS.txt": column(NORTH), "b_UD.txt": column(UP)},
        {"eq1_NS.txt": column(NORTH), "eq2_UD.txt": column(UP)},
        {"st10090.txt": column(NORTH), "st1-UP.txt": column(UP)},
        {"a/NS.txt": column(NORTH), "b/UD.txt": column(UP)},
        {"A090.AT2": peer(NORTH, "090"), "A-UP.AT2": peer(UP, "UP", "Hill #5")},
        {"A090.AT2": peer(NORTH, "090"), "A-UP.AT2": peer(UP, "UP", date="1/3/2003")},
        {"A090.AT2": peer(NORTH, "090", "Dam (top)"), "A-UP.AT2": peer(UP, "UP", "Dam (foot)")},
        {"a.HNE": esm(NORTH, "HNE"), "a.HNZ": esm(UP, "HNZ", event=2)},
        {"a.HNE": esm(NORTH, "HNE"), "a.HGZ": esm(UP, "HGZ")},
        {"a.NS2": samples.knet(direction="4"), "a.UD1": samples.knet(UP, direction="3")},
        {"a.V2c": cosmos(NORTH, 90) + cosmos(UP, 400, "ZZ-BBB")},
        {"a.V2": csmip((" 90 Deg", NORTH, "Roof"), (" Up", UP, "Ground"))},
        {"a.csv": "time (s),A_NS (gal),B_UD (gal)\n" + rows(TIME, NORTH, UP)},
    ],
    ids=lambda files: " ".join(files),
)
def test_another_station_event_or_sensor_is_never_taken(files, saved, tmp_path):
    first, *_ = (saved(text, name) for name, text in files.items())
    for paths in (tmp_path, first):
        with pytest.raises(InputError, match=rf"{first.name}.* has no vertical"):
            read_motions(paths)


def test_two_events_and_two_folders_keep_their_own(saved, tmp_path):
    for n, folder in enumerate("ab", 1):
        saved(peer(n * NORTH, "090"), f"{folder}/X090.AT2")
        saved(peer(n * UP, "UP"), f"{folder}/X-UP.AT2")
    saved(peer(EAST, "090", date="5/6/2007"), "b/later.AT2")
    saved(peer(3 * UP, "UP", date="5/6/2007"), "b/later too.AT2")
    assert_pairs(read_motions(tmp_path), (NORTH, UP), (2 * NORTH, 2 * UP), (EAST, 3 * UP))
    (tmp_path / "a/X-UP.AT2").unlink()
    with pytest.raises(InputError, match=r"a.X090.AT2 \(Nowhere, 1/2/2003, Hill #4\) has no vert"):
        read_motions(tmp_path)


def test_verticals_may_have_a_folder_of_their_own(saved, tmp_path):
    saved(peer(NORTH, "090"), "horizontal/X090.AT2")
    saved(peer(UP, "UP"), "vertical/X-UP.AT2")
    assert_pairs(read_motions(tmp_path), (NORTH, UP))


def test_names_part_sets_whose_headers_are_alike(saved, tmp_path):
    for n, name in enumerate("AB", 1):
        saved(peer(n * NORTH, "090"), f"{name}090.AT2")
        saved(peer(n * UP, "UP"), f"{name}-UP.AT2")
    assert_pairs(read_motions(tmp_path), (NORTH, UP), (2 * NORTH, 2 * UP))
    assert_pairs(read_motions(tmp_path / "B090.AT2"), (2 * NORTH, 2 * UP))
    (tmp_path / "B-UP.AT2").unlink()
    for paths in (tmp_path, tmp_path / "B090.AT2"):
        with pytest.raises(InputError, match=r"B090.* has no vertical"):
            read_motions(paths)


@pytest.mark.parametrize("second", ["X-DWN.AT2", "X-UP (1).AT2", "copy.AT2"])
def test_two_verticals_are_refused_by_name(second, saved, tmp_path):
    x = saved(peer(NORTH, "090"), "X090.AT2")
    saved(peer(UP, "UP"), "X-UP.AT2")
    saved(peer(UP, "UP"), second)
    for paths in (tmp_path, x):
        with pytest.raises(InputError, match=r"Hill #4\) has 2 verticals: .*X-UP.AT2"):
            read_motions(paths)
    assert_pairs(read_motions([x, tmp_path / second]), (NORTH, UP))


def test_each_sensor_has_its_own(saved, tmp_path):
    for number, values in enumerate([NORTH, EAST, UP, 2 * NORTH, 2 * EAST, 2 * UP]):
        suffix = ("NS", "EW", "UD")[number % 3] + str(number // 3 + 1)
        saved(samples.knet(values, direction=str(number + 1)), f"kik/A.{suffix}")
    pairs = [(EAST, UP), (2 * EAST, 2 * UP), (NORTH, UP), (2 * NORTH, 2 * UP)]
    assert_pairs(read_motions(tmp_path / "kik"), *pairs)
    assert_pairs(read_motions(tmp_path / "kik/*.NS2"), pairs[3])
    table = read_motions(saved(samples.knet_csv("123456")))
    assert [x.z.name[-3:] for x in table] == ["UD1", "UD1", "UD2", "UD2"]
    floors = [(" 90 Deg", NORTH, "Roof"), (" Up", UP, "Ground"), (" Up", 2 * UP, "Roof")]
    array = saved(csmip(*floors, (" 90 Deg", EAST, "Ground")))
    assert_pairs(read_motions(array), (NORTH, 2 * UP), (EAST, UP))
    names = "time (s),A_NS (gal),B_NS (gal),B_UD (gal),A_UD (gal)\n"
    named = saved(names + rows(TIME, NORTH, EAST, 2 * UP, UP))
    assert_pairs(read_motions(named), (NORTH, UP), (EAST, 2 * UP))
    assert_pairs(read_motions(named, channel="B_NS"), (EAST, 2 * UP))


def test_channel_picks_the_horizontal(saved):
    path = saved(samples.bri())
    with pytest.raises(InputError, match=r"153-V1F.* has no vertical"):
        read_motions(path)
    assert_pairs(read_motions(path, channel="063-GL"), (NORTH, UP))
    with pytest.raises(InputError, match="no horizontal channel 3, only 1"):
        read_motions(path, channel=3)


def three(name, title=""):
    return {"a.csv": f"{title}time (s),NS (gal),{name} (gal)\n" + rows(TIME, NORTH, UP)}


@pytest.mark.parametrize(
    ("files", "sign"),
    [
        ({"a": peer(NORTH, "090"), "b": peer(UP, "DWN")}, -1),
        ({"a": peer(NORTH, "090"), "b": peer(UP, "DOWN")}, -1),
        ({"a090.AT2": peer(NORTH, "090"), "aDWN.AT2": peer(UP, "V")}, -1),
        ({"a090.AT2": peer(NORTH, "090"), "aDWN.AT2": peer(UP, "UP")}, 1),
        ({"a": cosmos(NORTH, 90) + cosmos(UP, 401)}, -1),
        ({"a": samples.csmip([(" 90 Deg", NORTH), (" Down", UP)])}, -1),
        ({"a": samples.geonet([("N00E", NORTH), ("Down", UP)])}, -1),
        ({"a": samples.smc(), "b": samples.smc(UP, from_up=180)}, -1),
        ({"a": samples.asa().replace("/V/", "/-V/")}, -1),
        ({"a": samples.asa().replace("/V/", "/+V/")}, 1),
        ({"a": samples.cwb().replace("U(+)", "U(-)")}, -1),
        ({"PUL164.txt": column(NORTH), "PULDWN.txt": column(UP)}, -1),
        ({"a_NS.txt": column(NORTH), "a_Z.txt": column(UP, "Component: Down\n")}, -1),
        ({"down_NS.txt": column(NORTH), "down_UD.txt": column(UP)}, 1),
        ({"down_NS.txt": column(NORTH), "down_Z.txt": column(UP)}, 1),
        (three("down"), -1),
        ({"a": "time (s),ch1 NS (gal),ch3 UD (gal)\n" + rows(TIME, NORTH, UP)}, 1),
        (three("acc_dn"), -1),
        (three("Z", "Z is positive downward\n"), -1),
        (three("Z", "down is negative\n"), 1),
        (three("UD", "下向きを正とする\n"), -1),
        (three("Up-Down"), 1),
        (three("Z", "Downtown down-hole array\n"), 1),
    ],
)
def test_the_vertical_is_positive_upward(files, sign, saved, tmp_path):
    for name, text in files.items():
        saved(text, name)
    assert_pairs(read_motions(tmp_path)[:1], (NORTH, sign * UP))


def test_archives(saved, tmp_path):
    with zipfile.ZipFile(tmp_path / "set.zip", "w") as archive:
        for n, folder in enumerate(["", "b/"], 1):
            archive.writestr(f"{folder}k_NS.txt", column(n * NORTH))
            archive.writestr(f"{folder}k_UD.txt", column(n * UP))
    assert_pairs(read_motions(tmp_path / "set.zip"), (2 * NORTH, 2 * UP), (NORTH, UP))
    assert_pairs(read_motions(tmp_path / "set.zip/k_NS.txt"), (NORTH, UP))
    assert_pairs(read_motions(tmp_path / "set.zip/b/k_NS.txt"), (2 * NORTH, 2 * UP))
    x, _ = (saved(gzip.compress(t.encode()), f"{n}.AT2.gz") for n, t in enumerate(SETS["at2"]))
    assert_pairs(read_motions(x), (NORTH, UP))


def test_stated_starts_are_brought_together(saved, tmp_path):
    saved(esm(NORTH, "HNN"), "x")
    saved(esm(UP, "HNZ", start="00.250"), "z")
    assert_pairs(read_motions(tmp_path), (NORTH, np.r_[np.zeros(25), UP]))
    saved(esm(UP, "HNZ", start="30.000"), "z")
    with pytest.raises(InputError, match="not recorded at the same time"):
        read_motions(tmp_path)


def test_what_is_left_out_is_told(saved, tmp_path):
    x = saved(peer(NORTH, "090"), "X090.AT2")
    saved(peer(UP, "UP")[:-200], "X-UP.AT2")
    for paths in (tmp_path, x):
        with pytest.raises(InputError, match=r"(?s)no vertical.*X-UP.AT2: it is truncated"):
            read_motions(paths)
    saved(peer(UP, "UP"), "X-UP.AT2")
    spare = saved(peer(UP, "UP", "Elsewhere"), "Y-UP.AT2")
    with pytest.warns(yure.YureWarning, match="Y-UP.AT2: it is a vertical channel, and no horiz"):
        assert_pairs(read_motions(tmp_path), (NORTH, UP))
    with pytest.raises(InputError, match="found no horizontal records"):
        read_motions(spare)


def test_the_options_serve_the_vertical_too(saved):
    x = saved(column(NORTH), "k_NS.txt")
    saved(rows(UP), "k_UD.txt")
    with pytest.raises(InputError, match=r"k_UD.txt: it does not state its units"):
        read_motions(x)
    assert_pairs(read_motions(x, "gal", 0.01), (NORTH, UP))


@needs_shared
def test_the_real_sets():
    folder = SHARED / "records" / "three-component"
    motions = read_motions(folder)
    assert (len(motions), len({motion.z.name for motion in motions})) == (22, 11)
    for motion in motions:
        assert motion.z.name[:7] == motion.name[:7]
        sign = -1 if "DWN" in motion.z.name else 1
        stored = yure.read_record(folder / motion.z.name.removesuffix(" (positive upward)"))
        np.testing.assert_array_equal(motion.z.acc, sign * stored.acc)
        assert read_motions(folder / motion.name) == [motion]


def write_columns(folder, names, title=""):
    for number, name in enumerate(names, 1):
        (folder / name).write_text(f"{title}0 0\n0.01 {number}\n0.02 -0.5\n", encoding="utf-8")


@pytest.mark.parametrize("numbers", [("01", "02"), ("10", "11", "12"), ("001", "020")])
def test_serial_numbers_are_not_azimuths(tmp_path, numbers):
    write_columns(tmp_path, [f"EQ_{x}.txt" for x in (*numbers, "UD")])
    with pytest.raises(yure.InputError, match=f"EQ_{numbers[0]}.txt has no vertical"):
        yure.read_motions(tmp_path, units="m/s2")


@pytest.mark.parametrize("ends", [("_009", "_279", "_UD"), ("_00", "_90", "_UD"), "NEV", "NEZ"])
def test_a_numbered_station_keeps_its_vertical(tmp_path, ends):
    write_columns(tmp_path, [f"CHY{station}{x}.txt" for station in (101, 102) for x in ends])
    assert [x.z.pga for x in yure.read_motions(tmp_path, units="m/s2")] == [3, 3, 6, 6]


@pytest.mark.parametrize(
    ("title", "sign"),
    [
        ("z axis points down", -1),
        ("downward acceleration is positive", -1),
        ("positive in the downward direction", -1),
        ("鉛直下向きが\uff0b", -1),
        ("z axis points up", 1),
        ("downward acceleration is negative", 1),
    ],
)
def test_a_title_states_the_sign_in_a_sentence(tmp_path, title, sign):
    write_columns(tmp_path, ["a_NS.txt"])
    write_columns(tmp_path, ["a_UD.txt"], f"# {title}\n")
    assert yure.read_motions(tmp_path, units="m/s2")[0].z.acc[1] == sign


def test_a_reversed_vertical_saved_under_its_old_name_is_not_reversed_again(tmp_path):
    paths = [tmp_path / "PUL164.AT2", tmp_path / "PULDWN.AT2"]
    for path in paths:
        yure.records.write_at2(yure.Record([0.0, 1.0, -0.5], 0.01), path)
    for _ in range(2):
        (motion,) = yure.read_motions(tmp_path)
        assert motion.z.acc[1] == pytest.approx(-1)
        yure.records.write_at2(motion.z, paths[1], overwrite=True)
