"""The demo apps. Each module has a `create()` that returns its app."""

DEMOS = {
    "monitor": "a live dashboard of this machine",
    "gallery": "every widget",
    "showcase": "translucent planes, fades, blitters and many scripts",
}
