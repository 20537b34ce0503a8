"""The release's names, arguments, flags and columns keep working. New ones may only come after them."""

import pytest

from .surface import RUNS, columns, commands, public_names, write_inputs

VARIADIC = ("VAR_POSITIONAL", "VAR_KEYWORD")


def broken_calls(then, now):
    """Yield what a call that fitted the parameters `then` could stumble over `now`."""
    today = {name: (place, kind, optional) for place, (name, kind, optional) in enumerate(now)}
    for place, (name, kind, optional) in enumerate(then):
        if name not in today:
            yield f"{name} has gone"
        elif kind == "POSITIONAL_OR_KEYWORD" and today[name][:2] != (place, kind):
            yield f"{name} has moved"
        elif optional and not today[name][2]:
            yield f"{name} has lost its default"
    known = {name for name, _, _ in then}
    for name, kind, optional in now:
        if name not in known and not optional and kind not in VARIADIC:
            yield f"{name} is new and required"


def test_public_names_and_arguments(expected):
    then, now = expected("names"), public_names()
    assert sorted(set(then) - set(now)) == []
    called = {name: parameters for name, parameters in then.items() if parameters is not None}
    assert [(name, fault) for name in called for fault in broken_calls(called[name], now[name] or [])] == []


def test_commands_and_flags(expected):
    then, now = expected("commands"), commands()
    assert sorted(set(then) - set(now)) == []
    for flag, (count, required, choices) in then.items():
        assert now[flag][0] == count, flag
        assert required or not now[flag][1], flag
        assert now[flag][2] is None or (choices and set(choices) <= set(now[flag][2])), flag
    released = {flag.rsplit(" ", 1)[0] for flag in then}
    assert [
        flag for flag in set(now) - set(then) if now[flag][1] and flag.rsplit(" ", 1)[0] in released
    ] == []


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("CARDIOSIFT_HOME", str(tmp_path_factory.mktemp("home")))
        return write_inputs(tmp_path_factory.mktemp("released") / "inputs")


@pytest.mark.parametrize("command", RUNS)
def test_output_files_and_columns(expected, inputs, command):
    now = columns(inputs, [command])
    then = {name: header for name, header in expected("columns").items() if name.startswith(f"{command}:")}
    assert then
    for name, header in then.items():
        if name.endswith("JSON"):
            assert set(header) <= set(now[name])
        else:
            assert now[name][: len(header)] == header, name
