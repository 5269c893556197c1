"""The built-in widgets."""

from typing import TYPE_CHECKING

from tuiframe._lazy import lazy_names

if TYPE_CHECKING:
    from tuiframe.widgets.charts.annotations import Annotation
    from tuiframe.widgets.charts.canvas import Canvas
    from tuiframe.widgets.charts.chart import Chart, Series
    from tuiframe.widgets.charts.gauge import Gauge
    from tuiframe.widgets.charts.heatmap import Heatmap
    from tuiframe.widgets.charts.plot import Plot
    from tuiframe.widgets.charts.progress import ProgressBar
    from tuiframe.widgets.charts.sparkline import Sparkline
    from tuiframe.widgets.charts.stat import Stat
    from tuiframe.widgets.containers.collapsible import Collapsible
    from tuiframe.widgets.containers.dialog import Dialog
    from tuiframe.widgets.containers.notification import Notification
    from tuiframe.widgets.containers.panel import Panel
    from tuiframe.widgets.containers.scroll_view import ScrollView
    from tuiframe.widgets.containers.split import Split
    from tuiframe.widgets.containers.tabs import Tabs
    from tuiframe.widgets.controls.button import Button
    from tuiframe.widgets.controls.checkbox import Checkbox
    from tuiframe.widgets.controls.footer import Footer
    from tuiframe.widgets.controls.header import Header
    from tuiframe.widgets.controls.menu import Menu, MenuItem
    from tuiframe.widgets.controls.radio import RadioGroup
    from tuiframe.widgets.controls.rule import Rule
    from tuiframe.widgets.controls.slider import Slider
    from tuiframe.widgets.controls.spinner import Spinner
    from tuiframe.widgets.lists.command_palette import CommandPalette
    from tuiframe.widgets.lists.file_tree import FileTree
    from tuiframe.widgets.lists.reel import Reel
    from tuiframe.widgets.lists.select import Select
    from tuiframe.widgets.lists.selector import MultiSelector, Selector
    from tuiframe.widgets.lists.table import Table, TableColumn
    from tuiframe.widgets.lists.tree import Tree, TreeNode
    from tuiframe.widgets.media.picture import Picture
    from tuiframe.widgets.media.qrcode import QRCode, draw_qr_code
    from tuiframe.widgets.media.video import Video
    from tuiframe.widgets.text.code import Code
    from tuiframe.widgets.text.label import Label
    from tuiframe.widgets.text.log import Log
    from tuiframe.widgets.text.markdown.widget import Markdown
    from tuiframe.widgets.text.process import Process
    from tuiframe.widgets.text.rich_view import RichView
    from tuiframe.widgets.text.text_area import TextArea
    from tuiframe.widgets.text.text_input import TextInput
else:
    __getattr__, __dir__ = lazy_names(
        globals(),
        {
            "controls.button": "Button",
            "charts.annotations": "Annotation",
            "charts.canvas": "Canvas",
            "charts.chart": "Chart Series",
            "controls.checkbox": "Checkbox",
            "containers.dialog": "Dialog",
            "controls.footer": "Footer",
            "charts.gauge": "Gauge",
            "charts.heatmap": "Heatmap",
            "text.code": "Code",
            "text.label": "Label",
            "text.log": "Log",
            "text.markdown.widget": "Markdown",
            "controls.menu": "Menu MenuItem",
            "containers.notification": "Notification",
            "containers.panel": "Panel",
            "media.picture": "Picture",
            "charts.plot": "Plot",
            "text.process": "Process",
            "text.rich_view": "RichView",
            "charts.progress": "ProgressBar",
            "media.qrcode": "QRCode draw_qr_code",
            "controls.radio": "RadioGroup",
            "lists.command_palette": "CommandPalette",
            "lists.file_tree": "FileTree",
            "lists.select": "Select",
            "lists.reel": "Reel",
            "containers.scroll_view": "ScrollView",
            "lists.selector": "MultiSelector Selector",
            "controls.slider": "Slider",
            "charts.sparkline": "Sparkline",
            "charts.stat": "Stat",
            "containers.split": "Split",
            "lists.table": "Table TableColumn",
            "containers.tabs": "Tabs",
            "text.text_area": "TextArea",
            "text.text_input": "TextInput",
            "lists.tree": "Tree TreeNode",
            "media.video": "Video",
            "controls.header": "Header",
            "controls.rule": "Rule",
            "controls.spinner": "Spinner",
            "containers.collapsible": "Collapsible",
        },
    )

__all__ = [
    "Annotation",
    "Button",
    "Canvas",
    "Chart",
    "Checkbox",
    "Code",
    "Collapsible",
    "CommandPalette",
    "Dialog",
    "FileTree",
    "Footer",
    "Gauge",
    "Header",
    "Heatmap",
    "Label",
    "Log",
    "Markdown",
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
    "RichView",
    "Rule",
    "ScrollView",
    "Select",
    "Selector",
    "Series",
    "Slider",
    "Sparkline",
    "Spinner",
    "Split",
    "Stat",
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
