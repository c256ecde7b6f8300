"""Programs and scripts written for a release keep working."""

import os
import signal
import subprocess

import promises
import pytest
from promises import RELEASES, SCRIPT, load

each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX pipes and signals")


def test_every_release_is_recorded():
    assert [release.name for release in RELEASES] == ["0.1.0", "0.2.0", "0.3.0"]


@each_release
def test_names_and_signatures(release):
    old, new = load(release / "library.json"), promises.describe_library()
    assert list(promises.library_breaks(old, new)) == []


@each_release
def test_commands_and_flags(release):
    old, new = load(release / "commands.json"), promises.describe_commands()
    assert list(promises.command_breaks(old, new)) == []


@pytest.mark.parametrize(
    ("release", "line", "old"),
    [
        pytest.param(release, line, old, id=f"{release.name} {line}")
        for release in RELEASES
        for line, old in load(release / "outputs.json").items()
    ],
)
def test_statuses_keys_columns_and_seeded_numbers(release, line, old, tmp_path):
    assert list(promises.output_breaks(old, promises.observe(line, release, tmp_path))) == []


@posix
def test_a_closed_pipe_is_status_141():
    with subprocess.Popen([SCRIPT, "generate", "grid", "100"], stdout=subprocess.PIPE) as process:
        process.stdout.close()
        assert process.wait(60) == 141


@posix
def test_ctrl_c_is_status_130():
    with subprocess.Popen(
        [SCRIPT, "maxflow", "-"],
        stdin=subprocess.PIPE,
        # A background job ignores Ctrl-C, and its children would inherit that.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        # This is more than a pipe holds, so the command is reading once the write returns.
        process.stdin.write(b"s,t,1\n" * 400_000)
        process.stdin.flush()
        process.send_signal(signal.SIGINT)
        process.stdin.close()
        assert process.wait(60) == 130
