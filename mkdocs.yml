site_name: underlying
site_description: Underlying inflation, with the evidence that the data were sound
# The manual opens from a folder, with no server and no network.
use_directory_urls: false
exclude_docs: hooks/
strict: true
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false
  palette: { primary: white, accent: blue }
  features: [content.code.copy, navigation.footer, navigation.sections]
extra_css: [manual.css]

hooks: [docs/hooks/equations.py]
markdown_extensions:
  - pymdownx.arithmatex: { generic: true }
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: { permalink: true, toc_depth: 3 }
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: numpy
            docstring_section_style: list
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_bases: false
            members_order: source
            filters: ["!^_"]

nav:
  - Overview: index.md
  - Tutorial: tutorial.md
  - How to:
      - Get the data: how-to/getting-data.md
      - Run every month: how-to/monthly.md
      - Answer a failed check: how-to/gates.md
      - Send the bulletin and exports: how-to/bulletin.md
      - Work in a notebook: how-to/notebook.md
      - Query with SQL: how-to/sql-recipes.md
      - Look after a home: how-to/warehouse.md
      - Use another economy: how-to/economies.md
      - Prepare a study's data: how-to/macro-store.md
  - Methods and evidence:
      - The measures: methods/method.md
      - TurkStat's adjusted figures: methods/official.md
      - Trend and forecast: methods/trend.md
      - Revisions: methods/revisions.md
      - In real time: methods/real-time.md
      - Beside the thesis: methods/thesis.md
      - The GDP nowcast: methods/nowcast.md
      - Monetary transmission: methods/favar.md
      - FAVAR results: methods/favar-results.md
      - Persistence: methods/persistence.md
      - Persistence beside the paper: methods/persistence-paper.md
      - Regional prices: methods/regional.md
      - Speed: speed.md
  - Reference:
      - Commands: reference/commands.md
      - Settings: reference/settings.md
      - Tables: reference/tables.md
      - Library: reference/library.md
      - "Library: measures and models": reference/library-measures.md
      - "Library: studies": reference/library-studies.md
      - "Library: data": reference/library-data.md
