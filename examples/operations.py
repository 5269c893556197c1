"""An operations dashboard that polls a flaky HTTP endpoint, which it serves itself."""

import asyncio
import json
import random
import time
from typing import Any
from urllib.request import ProxyHandler, build_opener

import tuiframe as tf
from tuiframe.widgets import Chart, Footer, Header, Log, Panel, Stat, Table, TableColumn

HOSTS = {"api-1": 90, "api-2": 110, "api-10": 140, "search": 240, "billing": 420}
COLUMNS = [
    TableColumn("host", width="1fr"),
    TableColumn("requests", format=",.0f"),
    TableColumn("p99", format="{:.0f} ms", fg=lambda ms: "warning" if ms > 400 else None),
    TableColumn("errors", format=".1%", fg=lambda part: "error" if part > 0.02 else None),
]


async def answer(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
    """Stands in for your service. One request in eight fails."""
    await reader.readuntil(b"\r\n\r\n")
    vary = random.lognormvariate
    hosts = [
        {"host": host, "requests": 300 * vary(0, 0.1), "p99": ms * vary(0, 0.1)}
        | {"errors": vary(-5, 0.7)}
        for host, ms in HOSTS.items()
    ]
    status = "503 Service Unavailable" if random.random() < 0.125 else "200 OK"
    writer.write(f"HTTP/1.0 {status}\r\n\r\n{json.dumps(hosts)}".encode())
    writer.close()


def fetch(url: str) -> Any:
    with build_opener(ProxyHandler({})).open(url, timeout=2) as response:
        return json.load(response)


class Operations(tf.App):
    def compose(self) -> tf.Widget:
        self.header = Header("prod-eu", status="connecting")
        self.rate = Stat(title="Requests", unit="/s", better="higher", stale_after=2)
        self.p99 = Stat(title="Slowest p99", unit="ms", thresholds=(450, 520), stale_after=2)
        self.errors = Stat(title="Errors", unit="%", digits=2, thresholds=(1, 2), stale_after=2)
        self.chart = Chart(unit="ms", minimum=0, x_scale="time", window=30, history=600)
        self.chart.blitter = "pixel"
        self.table = Table([], COLUMNS, key="host", sort_by="host", height="1fr")
        self.log = Log(max_lines=1000)
        stats = [Panel(stat, padding=(0, 1)) for stat in (self.rate, self.p99, self.errors)]
        lower = Panel(self.table, title="Hosts"), Panel(self.log, title="Events", padding=(0, 1))
        return tf.Column(
            self.header,
            tf.Grid(*stats, min_column_width=24, height="30%", max_height=12),
            Panel(self.chart, title="Latency, 99th percentile"),
            tf.Grid(*lower, min_column_width=40, height=8),
            Footer(),
        )

    async def on_start(self) -> None:
        async with await asyncio.start_server(answer, "127.0.0.1", 0) as server:
            self.url = f"http://127.0.0.1:{server.sockets[0].getsockname()[1]}/metrics"
            self.note("polling twice a second", "accent")
            self.every(0.5, self.poll, on_error=self.failed)
            await server.serve_forever()

    async def poll(self) -> None:
        hosts = await asyncio.to_thread(fetch, self.url)
        requests = sum(host["requests"] for host in hosts)
        self.rate.value = requests
        self.p99.value = max(host["p99"] for host in hosts)
        self.errors.value = 100 * sum(h["errors"] * h["requests"] for h in hosts) / requests
        self.chart.append({host["host"]: host["p99"] for host in hosts})
        self.table.rows = hosts
        if self.header.tone == "error":
            self.note("the endpoint is back", "success")
        self.header.status, self.header.tone = f"{len(hosts)} hosts up", "success"

    def failed(self, error: Exception) -> None:
        """A poll that fails leaves a gap in the chart, and the next one runs as usual."""
        self.header.status, self.header.tone = "no answer", "error"
        self.chart.append(dict.fromkeys(HOSTS))
        self.note(str(error), "error")

    def note(self, text: str, color: str) -> None:
        self.log.append(tf.Text(time.strftime("%H:%M:%S "), fg="muted") + tf.Text(text, fg=color))

    @tf.binding("q", help="Quit")
    def quit(self) -> None:
        self.exit()


if __name__ == "__main__":
    Operations().run()
