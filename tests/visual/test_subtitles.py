import av
import pytest

import tuiframe as tf
from tests.support.media import numbered, write_clip

WORDS = "Café – “déjà vu”"
EVENTS = "[Script Info]\nScriptType: v4.00+\n\n[Events]\nFormat: Layer, Start, End, Style, Name, "
EVENTS += (
    "MarginL, MarginR, MarginV, Effect, Text\nDialogue: 0,0:00:00.50,0:00:01.50,Default,,0,0,0,,"
)
FILES = {
    "srt": f"1\n00:00:00,500 --> 00:00:01,500\n<i>{WORDS}</i>\nagain\n\n",
    "vtt": f"WEBVTT\n\nNOTE hello\n\nfirst\n00:00.500 --> 00:01.500 line:0\n{WORDS}\nagain",
    "ass": EVENTS + f"{{\\i1}}{WORDS}\\Nagain\n",
}


@pytest.fixture
def video(tmp_path):
    return write_clip(tmp_path / "a [1].mkv", numbered(20), subtitles=[(0, 2, "inside")])


def shown(path):
    with tf.Visual.from_file(path) as clip:
        return [clip.seek(time) or clip.subtitle for time in (0.4, 1.4, 0.5, 1.5)]


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("suffix", FILES)
def test_a_file_beside_the_video(video, suffix, encoding, end):
    video.with_suffix(f".{suffix}").write_bytes(FILES[suffix].replace("\n", end).encode(encoding))
    assert shown(video) == ["", f"{WORDS}\nagain", f"{WORDS}\nagain", ""]


def test_a_name_with_a_language_counts_and_another_video_s_file_does_not(video):
    video.with_name("a [1] part 2.srt").write_text(FILES["srt"], "utf-8")
    assert shown(video)[1] == "inside"
    video.with_suffix(".fr.SRT").write_text(FILES["srt"], "utf-8")
    assert shown(video)[1].startswith(WORDS)


def test_a_bad_file_is_named_in_a_warning_and_the_video_plays(video):
    video.with_suffix(".srt").write_text("<html>404</html>")
    with pytest.warns(RuntimeWarning, match=r"a \[1\]\.srt cannot be read: it is not SubRip"):
        assert shown(video) == ["inside"] * 4


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (r"{\p1}m 0 0 l 100 0 100 100{\p0}", ""),
        (r"before {\pos(1,2)\p4}m 0 0 l 9 9{\p0}after", "before after"),
        (r"{\pos(1,2)}a,\hb", "a, b"),
    ],
)
def test_drawings_and_styles_are_not_words(line, words, tmp_path):
    inside = write_clip(tmp_path / "a.mkv", numbered(20), subtitles=[(0.5, 1.5, line)])
    beside = write_clip(tmp_path / "b.mkv", numbered(20))
    beside.with_suffix(".ass").write_text(EVENTS + line)
    assert shown(inside)[1] == shown(beside)[1] == words


def test_a_cue_inside_the_video_that_is_not_utf8(tmp_path):
    (tmp_path / "words.srt").write_bytes(FILES["srt"].encode("cp1252"))
    plain = write_clip(tmp_path / "plain.mkv", numbered(20))
    with av.open(tmp_path / "both.mkv", "w") as both:
        sources = [av.open(plain), av.open(tmp_path / "words.srt")]
        copies = [both.add_stream_from_template(source.streams[0]) for source in sources]
        for source, copy in zip(sources, copies, strict=True):
            with source:
                for packet in filter(lambda packet: packet.size, source.demux()):
                    packet.stream = copy
                    both.mux(packet)
    assert shown(tmp_path / "both.mkv")[1] == f"{WORDS}\nagain"
