"""A training loop that keeps its shape, with a live chart, a picture and a bar under its output."""

import time

import numpy as np
from numpy.typing import NDArray

import tuiframe as tf
from tuiframe.widgets import Chart, Panel, Picture

EPOCHS, STEPS, SIDE = 5, 120, 48


def main() -> None:
    """Teach a small network to tell a flower from its background."""
    random = np.random.default_rng(0)
    y, x = np.mgrid[-1 : 1 : SIDE * 1j, -1 : 1 : SIDE * 1j]
    inside = np.hypot(y, x) < 0.6 + 0.25 * np.cos(5 * np.arctan2(y, x))
    points, labels = np.stack([y.ravel(), x.ravel()]), inside.ravel()
    features = np.sin(random.normal(0, 5, (128, 2)) @ points + random.uniform(0, 6.3, (128, 1)))
    weights = np.zeros(len(features))

    def predict(inputs: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.asarray(1 / (1 + np.exp(-np.einsum("f,fn->n", weights, inputs))))

    loss = Chart(log=True, height=11, blitter="pixel")
    guess = Picture(np.zeros((SIDE, SIDE)), height=11)
    dashboard = tf.Row(Panel(loss, title="Loss"), Panel(guess, title="Prediction"))
    with tf.live(dashboard):
        for epoch in range(1, EPOCHS + 1):
            for _ in tf.track(range(STEPS), title=f"Epoch {epoch}", keep=False):
                batch = random.integers(len(labels), size=256)
                error = predict(features[:, batch]) - labels[batch]
                weights -= 0.5 * (features[:, batch] * error).mean(1)
                loss.append(np.mean(error**2))
                guess.source = predict(features).reshape(SIDE, SIDE)
                time.sleep(0.01)  # A real step takes longer.
            accuracy = np.mean((predict(features) > 0.5) == labels)
            print(f"epoch {epoch}: accuracy {accuracy:.1%}")


if __name__ == "__main__":
    main()
