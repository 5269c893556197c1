"""A new kind of scrolling list: the named colours. Type to filter, and Enter prints one."""

from collections.abc import Callable, Sequence

from PIL import ImageColor

import tuiframe as tf
from tuiframe import kit


@kit.options
class Swatches(kit.ListView[str]):
    """The cursor, the keys, the mouse, the scrollbar and the filter come from `ListView`."""

    names: kit.option[Sequence[str]] = kit.option(check=tuple, kw_only=False)
    on_select: Callable[[str], object] | None = kit.callback()

    def list_items(self) -> Sequence[str]:
        return self.names

    def measure_item(self, item: str, cols: int) -> int:
        return 2

    def draw_item(self, plane: tf.Plane, item: str, region: tf.Rect) -> None:
        y, x, rows, cols = region
        red, green, blue = ImageColor.getrgb(item)[:3]
        code = f"#{red:02x}{green:02x}{blue:02x}"
        tf.draw.fill(plane, (y, x, rows, min(cols, 6)), glyph="█", fg=code)
        plane.put_text(y, x + 8, self.mark_query(item), style="bold", width=cols - 8)
        details = f"{code}  rgb({red}, {green}, {blue})"
        plane.put_text(y + 1, x + 8, details, fg=self.theme.muted, width=cols - 8)


class Colors(tf.App):
    def compose(self) -> tf.Widget:
        return Swatches(sorted(ImageColor.colormap), on_select=self.exit)


if __name__ == "__main__":
    if name := Colors().run():
        print(name)
