"""The colours of the ready themes.

Each has background, surface, selection, text, muted, border, accent, success, warning and error,
and then the series. Those named after a known colour scheme take its hues, made lighter or darker
where the original would be hard to read.
"""

PALETTES = {
    "dark": (
        "#11141b #1d222e #2a3550 #d7dce6 #8590a6 #394256 #6cb2ff #6fd394 #f0c062 #ff7a85",
        "#6cb2ff #6fd394 #f0c062 #c79bff #ff8fa3 #56d4d4 #ffa066 #b5c95a",
    ),
    "light": (
        "#fbfbfd #eceff5 #d3e2fa #1f2533 #626c80 #bcc4d4 #1764d1 #16793f #946200 #c92a3a",
        "#1764d1 #16793f #b36b00 #8043d6 #cc2f6a #0b7f8a #c4501b #66780f",
    ),
    "catppuccin": (
        "#1e1e2e #2a2b3c #45475a #cdd6f4 #9399b2 #494c61 #cba6f7 #a6e3a1 #f9e2af #f38ba8",
        "#89b4fa #a6e3a1 #fab387 #cba6f7 #f38ba8 #94e2d5 #f9e2af #f5c2e7",
    ),
    "dracula": (
        "#282a36 #343746 #44475a #f8f8f2 #98a4cf #535a7d #bd93f9 #50fa7b #f1fa8c #ff7b7b",
        "#bd93f9 #50fa7b #ffb86c #8be9fd #ff79c6 #f1fa8c #ff7b7b #a4b1e0",
    ),
    "gruvbox": (
        "#282828 #32302f #504945 #ebdbb2 #a89984 #5a524c #fe8019 #b8bb26 #fabd2f #fb6a58",
        "#83a598 #b8bb26 #fabd2f #d3869b #fe8019 #8ec07c #fb6a58 #d5c4a1",
    ),
    "nord": (
        "#2e3440 #373e4d #4c566a #eceff4 #a0abc0 #535e74 #88c0d0 #a3be8c #ebcb8b #e8959c",
        "#88c0d0 #a3be8c #ebcb8b #b48ead #d08770 #81a1c1 #e8959c #8fbcbb",
    ),
    "tokyo-night": (
        "#1a1b26 #24283b #2e3c64 #c0caf5 #8891bd #3b4261 #7aa2f7 #9ece6a #e0af68 #f7768e",
        "#7aa2f7 #9ece6a #e0af68 #bb9af7 #f7768e #7dcfff #ff9e64 #73daca",
    ),
    "solarized-dark": (
        "#002b36 #073642 #124a5a #c0cbc8 #8b9c9e #2a535e #4aa5e6 #93a810 #c99a0a #f4736e",
        "#4aa5e6 #93a810 #c99a0a #e0649f #2aa198 #8f94dc #e2703a #f4736e",
    ),
    "solarized-light": (
        "#fdf6e3 #f1ebd7 #dfe0cf #2f4850 #586e75 #c5c6b5 #1a6ca8 #5c6d00 #836300 #c32825",
        "#1a6ca8 #6c7e00 #a07900 #c42d76 #1c857d #6469bd #c04614 #586e75",
    ),
    "paper": (
        "#f8f4ec #ede6d8 #e4d3b4 #33291e #6f6353 #cbbfa9 #9a4a16 #3d6f2b #805f00 #b3261e",
        "#9a4a16 #2c6a8c #3d6f2b #84458f #a87400 #b3261e #1f7a70 #6f6353",
    ),
    "high-contrast": (
        "#000000 #1c1c1c #003f87 #ffffff #c6c6c6 #8a8a8a #5fd7ff #5fff87 #ffff5f #ff8787",
        "#5fd7ff #ffaf00 #5fff87 #ff87ff #ffff5f #ff8787 #afafff #ffffff",
    ),
}
