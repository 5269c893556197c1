"""The built-in widgets."""

from typing import TYPE_CHECKING

from tuiframe._lazy import lazy_names

if TYPE_CHECKING:
    from tuiframe.widgets.button import Button
    from tuiframe.widgets.canvas import Canvas
    from tuiframe.widgets.chart import Chart, Series
    from tuiframe.widgets.checkbox import Checkbox
    from tuiframe.widgets.dialog import Dialog
    from tuiframe.widgets.footer import Footer
    from tuiframe.widgets.gauge import Gauge
    from tuiframe.widgets.heatmap import Heatmap
    from tuiframe.widgets.label import Label
    from tuiframe.widgets.log import Log
    from tuiframe.widgets.menu import Menu, MenuItem
    from tuiframe.widgets.notification import Notification
    from tuiframe.widgets.panel import Panel
    from tuiframe.widgets.picture import Picture
    from tuiframe.widgets.plot import Plot
    from tuiframe.widgets.process import Process
    from tuiframe.widgets.progress import ProgressBar
    from tuiframe.widgets.qrcode import QRCode, draw_qr_code
    from tuiframe.widgets.radio import RadioGroup
    from tuiframe.widgets.reel import Reel
    from tuiframe.widgets.scroll_view import ScrollView
    from tuiframe.widgets.selector import MultiSelector, Selector
    from tuiframe.widgets.slider import Slider
    from tuiframe.widgets.sparkline import Sparkline
    from tuiframe.widgets.split import Split
    from tuiframe.widgets.table import Table, TableColumn
    from tuiframe.widgets.tabs import Tabs
    from tuiframe.widgets.text_area import TextArea
    from tuiframe.widgets.text_input import TextInput
    from tuiframe.widgets.tree import Tree, TreeNode
    from tuiframe.widgets.video import Video
else:
    __getattr__, __dir__ = lazy_names(
        globals(),
        {
            "button": "Button",
            "canvas": "Canvas",
            "chart": "Chart Series",
            "checkbox": "Checkbox",
            "dialog": "Dialog",
            "footer": "Footer",
            "gauge": "Gauge",
            "heatmap": "Heatmap",
            "label": "Label",
            "log": "Log",
            "menu": "Menu MenuItem",
            "notification": "Notification",
            "panel": "Panel",
            "picture": "Picture",
            "plot": "Plot",
            "process": "Process",
            "progress": "ProgressBar",
            "qrcode": "QRCode draw_qr_code",
            "radio": "RadioGroup",
            "reel": "Reel",
            "scroll_view": "ScrollView",
            "selector": "MultiSelector Selector",
            "slider": "Slider",
            "sparkline": "Sparkline",
            "split": "Split",
            "table": "Table TableColumn",
            "tabs": "Tabs",
            "text_area": "TextArea",
            "text_input": "TextInput",
            "tree": "Tree TreeNode",
            "video": "Video",
        },
    )

__all__ = [
    "Button",
    "Canvas",
    "Chart",
    "Checkbox",
    "Dialog",
    "Footer",
    "Gauge",
    "Heatmap",
    "Label",
    "Log",
    "Menu",
    "MenuItem",
    "MultiSelector",
    "Notification",
    "Panel",
    "Picture",
    "Plot",
    "Process",
    "ProgressBar",
    "QRCode",
    "RadioGroup",
    "Reel",
    "ScrollView",
    "Selector",
    "Series",
    "Slider",
    "Sparkline",
    "Split",
    "Table",
    "TableColumn",
    "Tabs",
    "TextArea",
    "TextInput",
    "Tree",
    "TreeNode",
    "Video",
    "draw_qr_code",
]
