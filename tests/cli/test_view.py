import sys

import pytest

from tests.support.media import numbered, write_clip, write_samples
from tests.support.pty import Pty
from tests.visual.screens import kitty_placements
from tuiframe.cli.main import main

RUN = "import sys; from tuiframe.cli.main import main; sys.exit(main())"


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    directory = tmp_path_factory.mktemp("view")
    write_samples(directory)
    write_clip(directory / "long.mkv", numbered(200), subtitles=[(5, 6, "hello")])
    (directory / "bad\x1b[2J.png").write_text("junk")
    return directory


def view(files, *arguments, **options):
    return Pty([sys.executable, "-c", RUN, "view", *arguments], cwd=files, **options)


def test_next_and_previous_pass_over_a_bad_file(files):
    with view(files, "-b", "half", "photo.jpg", "bad\x1b[2J.png", "cat.jpg") as pty:
        pty.wait_for("1/3 photo.jpg")
        assert "▀" in pty.text()
        pty.type("n")
        pty.wait_for("3/3 cat.jpg")
        pty.wait_for(r"bad\x1b[2J.png is not a picture")
        pty.type("pbs")
        pty.wait_for("720×480  1x1  stretch")
        pty.type("q")
        assert pty.wait() == 1
        assert pty.text().splitlines() == [
            r"tuiframe view: bad\x1b[2J.png is not a picture or a video in any known format"
        ]
        pty.assert_restored()


def test_pause_seek_and_speed(files):
    with view(files, "--paused", "long.mkv") as pty:
        pty.wait_for("0:00/0:20 paused")
        pty.type("\x1b[C")
        pty.wait_for("hello")
        pty.type("+")
        pty.wait_for("0:05/0:20 2x paused")
        pty.type(" ")
        pty.wait_for(lambda: "hello" not in pty.text() and "paused" not in pty.text())
        pty.type("q")
        assert pty.wait() == 0


def test_once_plays_each_file_and_exits(files):
    with view(files, "--once", "--speed", "10", "spinner.gif", "clip.mkv") as pty:
        assert pty.wait() == 0
        assert b"clip.mkv" in pty.output


def test_standard_input(files):
    command = f'cat cat.jpg | "{sys.executable}" -c "{RUN}" view -'
    with Pty(["sh", "-c", command], cwd=files) as pty:
        pty.wait_for("480×480")
        pty.type("q")
        assert pty.wait() == 0


def test_a_kitty_image_refits_and_is_freed_on_exit(files):
    with view(files, "cat.jpg", cell_size=(16, 8)) as pty:
        (placement,) = pty.wait_for(lambda: kitty_placements(pty.screen))
        assert placement[4].shape == (22 * 16, 22 * 16, 4)
        pty.resize(12, 80)
        pty.wait_for(lambda: [len(p[4]) for p in kitty_placements(pty.screen)] == [160])
        last = kitty_placements(pty.screen)[0][1]
        pty.type("q")
        assert pty.wait() == 0
        assert pty.output.rindex(b"d=I,q=2,i=%d" % last) < pty.output.rindex(b"\x1b[?1049l")


def test_inside_tmux_cells_are_used(files):
    env = {"TERM": "tmux-256color", "TMUX": "inside"}
    with view(files, "cat.jpg", cell_size=(16, 8), env=env) as pty:
        pty.wait_for("480×480")
        assert "pixel" not in pty.text()
        assert b"a=t" not in pty.output


def test_bad_files_and_flags_need_no_terminal(capsys):
    assert main(["view", "one.png", "two.png"]) == 1
    assert capsys.readouterr().err.splitlines() == [
        "tuiframe view: one.png cannot be read: No such file or directory",
        "tuiframe view: two.png cannot be read: No such file or directory",
    ]
    for flag, value in (("-b", "9x9"), ("-s", "big"), ("--speed", "0")):
        with pytest.raises(SystemExit):
            main(["view", flag, value, "one.png"])
        assert value in capsys.readouterr().err


def test_print_leaves_the_pictures_in_the_scrollback(files):
    with view(
        files, "--print", "photo.jpg", "missing.png", "clip.mkv", rows=60, cell_size=(16, 8)
    ) as pty:
        assert pty.wait() == 1
        pty.assert_restored()
        assert len(kitty_placements(pty.screen)) == 2
        assert "missing.png" in pty.history()[-1]


def test_print_to_a_pipe(files, capsys):
    assert main(["view", "--print", str(files / "cat.jpg")]) == 0
    printed = capsys.readouterr().out
    assert "█" in printed
    assert "\x1b" not in printed
