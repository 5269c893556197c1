import pytest

import tuiframe as tf
from tuiframe.testing import drive
from tuiframe.widgets import Label, Panel

READY = [name for name in tf.Theme.NAMES if name not in ("auto", "terminal")]


def contrast(first, second):
    """As WCAG 2 defines it."""

    def luminance(color):
        parts = [each / 255 for each in color.rgb]
        parts = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in parts]
        return 0.2126 * parts[0] + 0.7152 * parts[1] + 0.0722 * parts[2]

    dark, light = sorted(map(luminance, (first, second)))
    return (light + 0.05) / (dark + 0.05)


@pytest.mark.parametrize("name", READY)
def test_every_ready_theme_is_readable(name):
    theme = tf.Theme.named(name)
    for role in "text", "muted", "accent", "success", "warning", "error":
        assert contrast(theme.resolve(role), theme.background) >= 4.5, role
        assert contrast(theme.resolve(role), theme.surface) >= 4, role
    assert contrast(theme.text, theme.selection) >= 4.5
    assert min(contrast(color, theme.background) for color in theme.series) >= 3
    assert len(set(theme.series)) == len(theme.series)


def test_there_are_at_least_eight_and_a_wrong_name_lists_them():
    assert len({tf.Theme.named(name).background for name in READY}) >= 8
    with pytest.raises(ValueError, match=r"'nord'.*not 'north'"):
        tf.App(Label(), theme="north")


@pytest.mark.parametrize(
    ("background", "expected"),
    [((255, 250, 230), tf.Theme.LIGHT), ((0, 40, 50), tf.Theme.DARK), (None, tf.Theme.DARK)],
)
async def test_auto_follows_the_terminals_background(background, expected):
    app = tf.App(Label("a"), theme="auto")
    async with drive(app, capabilities=tf.Capabilities(background=background)) as pilot:
        assert pilot.frame[0, 0].bg == expected.background


async def test_a_containers_bg_and_a_panels_border_follow_the_theme():
    app = tf.App(tf.Row(Panel(Label("a"), border_color="error"), bg="surface", padding=1))
    async with drive(app, rows=5, cols=7) as pilot:
        app.theme = "nord"
        await pilot.settle()
        nord = tf.Theme.named("nord")
        assert {pilot.frame[at].bg for at in [(0, 0), (1, 1), (2, 2), (4, 6)]} == {nord.surface}
        assert pilot.frame[1, 1].fg == nord.error
