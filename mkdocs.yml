site_name: tuiframe
site_dir: build/site
strict: true
use_directory_urls: false  # So that the pages also work when they are opened as files.
exclude_docs: |
  *.py
  __pycache__
hooks: [docs/site_pages.py]

theme:
  name: material
  font: false
  palette: {scheme: slate, primary: black, accent: light blue}
  features: [content.code.copy, navigation.footer, navigation.indexes, navigation.tabs, search.highlight]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true, toc_depth: 2}

plugins:
  - search
  - autorefs
  - mkdocstrings:
      handlers:
        python:
          options:
            extensions: [docs/site_signatures.py]
            filters: ["!^_"]
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_attribute_values: false
            docstring_section_style: list

# The hook adds the examples and the reference.
nav:
  - Home: index.md
  - Manual:
      - tutorial.md
      - scripts.md
      - serving.md
      - layout-events-tasks.md
      - testing.md
      - terminals.md
      - Your own widgets:
          - writing-a-widget.md
          - kit.md
          - writing-a-list.md
          - writing-a-chart.md
      - The engine:
          - planes.md
          - text.md
          - images.md
          - engine.md
      - Coming from elsewhere:
          - textual-and-rich.md
          - notcurses.md
  - Widgets:
      - widgets.md
      - widgets/data.md
      - widgets/plots.md
      - widgets/charts.md
      - widgets/meters.md
      - widgets/basics.md
      - widgets/documents.md
      - widgets/log.md
      - widgets/table.md
      - widgets/lists.md
      - widgets/controls.md
      - widgets/editing.md
      - widgets/navigation.md
      - widgets/reel-and-qr.md
  - Project:
      - performance.md
      - compatibility.md
      - changelog.md
      - contributing.md
      - architecture.md
