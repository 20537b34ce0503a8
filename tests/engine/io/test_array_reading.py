import h5py
import numpy as np
import pytest
from scipy.io import savemat

from cardiosift.errors import RecordingError, SettingError
from cardiosift.io.opening import open_recording
from cardiosift.io.options import AmbiguousFileError, ReadOptions

SIGNALS = np.random.default_rng(0).normal(size=(3, 1000))
TIMES = np.arange(1000) / 200


def save_as_v73(path, variables):
    """Lay the variables out in HDF5 as MATLAB does."""

    def put(group, name, value):
        if isinstance(value, dict):
            members = group.create_group(name)
            for field, member in value.items():
                put(members, field, member)
        elif isinstance(value, str):
            group[name] = np.array([[ord(character)] for character in value], dtype=np.uint16)
            group[name].attrs["MATLAB_class"] = np.bytes_("char")
        elif np.asarray(value).dtype == object:
            cells = group.file.require_group("#refs#")
            for index, cell in enumerate(value):
                put(cells, f"{name}{index}", cell)
            references = [[cells[f"{name}{index}"].ref] for index in range(len(value))]
            group.create_dataset(name, data=references, dtype=h5py.ref_dtype)
        else:
            group[name] = np.atleast_2d(value).T

    with h5py.File(path, "w", userblock_size=512) as file:
        for name, value in variables.items():
            put(file, name, value)
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file")


SAVERS = {
    "v4.mat": lambda path, variables: savemat(path, variables, format="4"),
    "v7.mat": lambda path, variables: savemat(path, variables, do_compression=True),
    "v73.mat": save_as_v73,
    "arrays.npz": lambda path, variables: np.savez_compressed(path, **variables),
}


@pytest.fixture(params=SAVERS)
def saved(request, tmp_path):
    def read(variables, **options):
        SAVERS[request.param](tmp_path / request.param, variables)
        return open_recording(tmp_path / request.param, ReadOptions(**options))

    return read


@pytest.mark.parametrize("matrix", [SIGNALS, SIGNALS.T])
def test_a_matrix_opens_either_way_round_with_its_rate(saved, matrix):
    recording = saved({"sig": matrix, "Fs": 360, "peaks": np.array([5, 300, 620])})
    assert recording.fs == 360
    np.testing.assert_array_equal(recording.read(), SIGNALS)


def test_a_missing_rate_is_asked_for(saved):
    with pytest.raises(AmbiguousFileError, match="--fs"):
        saved({"sig": SIGNALS})


@pytest.mark.parametrize("variables", [{"t": TIMES, "x": SIGNALS}, {"x": np.vstack([TIMES, SIGNALS]).T}])
def test_times_give_the_rate_and_are_no_channel(saved, variables):
    recording = saved(variables)
    assert recording.fs == 200
    np.testing.assert_array_equal(recording.read(), SIGNALS)


def test_named_arrays_of_one_length_are_channels(saved):
    recording = saved({"acc": SIGNALS, "ecg": SIGNALS[0], "sampling_rate": 100})
    kinds = [(channel.name, channel.kind) for channel in recording.channels]
    assert kinds == [*((f"acc {number}", "acceleration") for number in (1, 2, 3)), ("ecg", "ecg")]


def test_rival_arrays_are_asked_about(saved):
    variables = {"filtered": SIGNALS / 2, "raw": SIGNALS, "fs": 100}
    with pytest.raises(AmbiguousFileError, match=r"--variable filtered\|raw"):
        saved(variables)
    np.testing.assert_array_equal(saved(variables, variable="raw").read(), SIGNALS)
    with pytest.raises(SettingError, match="choose from filtered, raw"):
        saved(variables, variable="cooked")


def test_a_squarish_matrix_is_asked_about(saved):
    with pytest.raises(AmbiguousFileError, match="--orientation"):
        saved({"x": SIGNALS[:, :5]}, fs=100)
    assert len(saved({"x": SIGNALS[:, :5]}, fs=100, orientation="columns").channels) == 5


@pytest.mark.parametrize("name", ["v7.mat", "v73.mat"])
def test_a_struct_gives_names_and_units_but_not_the_patient(tmp_path, name):
    labels = np.array(["II", "V5", "Pleth"], dtype=object)
    fields = {"name": "Jo Example", "data": SIGNALS, "fs": 250.0, "labels": labels, "units": "uV"}
    SAVERS[name](tmp_path / name, {"study": fields})
    recording = open_recording(tmp_path / name)
    described = [(each.name, each.unit, each.kind, each.fs) for each in recording.channels]
    assert described == [("II", "µV", "ecg", 250), ("V5", "µV", "ecg", 250), ("Pleth", "µV", "ppg", 250)]
    assert "Example" not in repr(recording)


@pytest.mark.parametrize(("offset", "value"), [(176, 99), (145, 8)])
def test_damage_that_would_crash_scipy_is_refused(tmp_path, offset, value):
    savemat(path := tmp_path / "run.mat", {"x": SIGNALS, "fs": 100})
    content = bytearray(path.read_bytes())
    content[offset] = value
    path.write_bytes(content)
    with pytest.raises(RecordingError, match="damaged"):
        open_recording(path)


def test_acqknowledge_gives_an_interval(tmp_path):
    savemat(path := tmp_path / "run.mat", {"data": SIGNALS.T, "isi": 0.5, "isi_units": "ms"})
    assert open_recording(path).fs == 2000


def test_labchart_channels_are_cut_out_of_their_one_vector(tmp_path):
    starts = np.array([[1], [1001], [2001]])
    variables = {"datastart": starts, "dataend": starts + 999, "samplerate": np.full((3, 1), 400)}
    savemat(
        path := tmp_path / "run.mat", {"data": SIGNALS.ravel(), "titles": ["ECG", "BP", "Ch3"], **variables}
    )
    recording = open_recording(path)
    assert (recording.fs, recording.channels[1].name) == (400, "BP")
    np.testing.assert_array_equal(recording.read(), SIGNALS)


@pytest.mark.parametrize(
    "array", [SIGNALS[0], SIGNALS.T.astype(">f4"), (SIGNALS * 99).astype(np.int16)[None]]
)
def test_an_npy_file_of_any_type_opens(tmp_path, array):
    np.save(path := tmp_path / "run.npy", array)
    rows = np.atleast_2d(array.squeeze())
    np.testing.assert_array_equal(open_recording(path, fs=100).read(), rows if len(rows) < 9 else rows.T)


def test_a_structured_array_gives_its_fields(tmp_path):
    stamps = np.datetime64("2024-01-01") + np.arange(1000) * np.timedelta64(4, "ms")
    np.save(path := tmp_path / "run.npy", np.rec.fromarrays([stamps, SIGNALS[0]], names="when,ecg"))
    assert [(each.name, each.fs) for each in open_recording(path).channels] == [("ecg", 250)]


@pytest.mark.parametrize(
    ("array", "cause"),
    [
        (np.array([{"ecg": 1}]), "pickled"),
        (np.ones((4, 5, 6)), "4×5×6"),
        (SIGNALS * 1j, "real numbers"),
        (np.ones((600, 700), dtype=np.int8), "limit is 512"),
    ],
)
def test_an_array_that_is_no_recording_is_refused(tmp_path, array, cause):
    np.save(path := tmp_path / "run.npy", array)
    with pytest.raises(RecordingError, match=cause):
        open_recording(path, fs=100)


@pytest.mark.parametrize("name", [*SAVERS, "run.npy"])
@pytest.mark.parametrize("kept", [20, 5000])
def test_a_truncated_file_is_refused(tmp_path, name, kept):
    SAVERS.get(name, lambda path, variables: np.save(path, SIGNALS))(path := tmp_path / name, {"x": SIGNALS})
    path.write_bytes(path.read_bytes()[:kept])
    with pytest.raises(RecordingError, match=r"cut short|truncated"):
        open_recording(path, fs=100)
