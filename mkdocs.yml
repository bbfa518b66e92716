site_name: taxcord
site_description: Reconcile a phylogenetic tree with a taxonomy
strict: true
use_directory_urls: false

theme:
  name: readthedocs
  highlightjs: false # so that the site loads nothing from elsewhere
  navigation_depth: 2
extra_css: [site.css]

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            filters: ["!^_"]
            members_order: source
            separate_signature: true
            show_bases: false
            show_if_no_docstring: true
            show_signature_annotations: true
            show_source: false

hooks: [.ci/site_hooks.py]

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Start:
      - index.md
      - install.md
      - tutorial-database.md
      - tutorial-trees.md
      - tutorial-rppr.md
      - recipes.md
      - concepts.md
  - Commands:
      - curate: curate.md
      - inspect: inspect.md
      - check: check.md
      - root: root.md
      - relabel: relabel.md
      - revise: revise.md
      - export: export.md
      - prune: prune.md
      - decorate: decorate.md
      - plot: plot.md
      - batch: batch.md
      - taxcord-rppr: rppr.md
  - Across commands:
      - options.md
      - review.md
      - report.md
      - viewing.md
      - replicates.md
  - Input:
      - formats.md
      - taxonomies.md
      - names.md
  - Python:
      - Guide: api.md
      - Reference: reference.md
  - Methods and accuracy:
      - The solver: algorithm.md
      - root: rooting-model.md
      - relabel: relabel-model.md
      - revise: revise-method.md
      - curate: curate-method.md
      - prune: prune-method.md
      - decorate: decorate-method.md
      - batch: batch-method.md
      - The paper: paper.md
      - performance.md
