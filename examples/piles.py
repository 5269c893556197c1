"""The bare engine: three piles are rendered concurrently, and one frame of them is shown."""

import asyncio
import math
import time

import tuiframe as tf

SKIES = {
    "dawn": ("#2b1b5a", "#7a3b8f", "#ff8f6b", "#ffd98a"),
    "noon": ("#1565c0", "#42a5f5", "#80deea", "#e0f7fa"),
    "night": ("#03040f", "#101840", "#1b2a6b", "#40306b"),
}
PANES = ("#ff4070", "#30e0a0", "#4090ff")


class Scene:
    """A sky, three translucent panes that circle over it, and a caption."""

    def __init__(self, pile: tf.Pile, name: str) -> None:
        self.pile, self.name = pile, name
        self.sky = pile.new_plane(0, 0)
        self.panes = [pile.new_plane(0, 0) for _ in PANES]
        for pane, color in zip(self.panes, PANES, strict=True):
            pane.base = tf.Cell(bg=tf.Color(color, alpha="blend"))
        caption = pile.new_plane(1, 60, y=1, x=2)
        ink = tf.Color("white", alpha="high_contrast")
        caption.put_text(
            0, 0, tf.Text(name, style="bold") + "   space: next pile   q: quit", fg=ink
        )

    def move(self, seconds: float) -> None:
        rows, cols = self.pile.size
        if self.sky.size != (rows, cols):
            self.sky.resize(rows, cols)
            tf.draw.gradient(self.sky, SKIES[self.name])
        for number, pane in enumerate(self.panes):
            angle = seconds + number * math.tau / len(self.panes)
            pane.resize(rows * 2 // 5, cols * 2 // 5)
            y, x = rows * (0.3 + 0.15 * math.sin(angle)), cols * (0.3 + 0.15 * math.cos(angle))
            pane.move_to(round(y), round(x))


async def animate(engine: tf.Engine, scenes: list[Scene]) -> None:
    while True:
        for scene in scenes:
            scene.move(time.monotonic())
        frames = await asyncio.gather(*(engine.render_pile(scene.pile) for scene in scenes))
        await engine.rasterize(frames[0])
        await asyncio.sleep(1 / 30)


async def main() -> None:
    async with tf.Engine(signal_keys=False) as engine, asyncio.TaskGroup() as tasks:
        scenes = [Scene(engine.new_pile(), name) for name in SKIES]
        animation = tasks.create_task(animate(engine, scenes))
        async for event in engine.events():
            match event:
                case tf.Key("q" | "ctrl+c"):
                    break
                case tf.Key("space"):
                    scenes.append(scenes.pop(0))
        animation.cancel()


if __name__ == "__main__":
    asyncio.run(main())
