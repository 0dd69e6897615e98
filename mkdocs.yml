site_name: yure
site_description: The nonlinear earthquake response of buildings
use_directory_urls: false # so that the built pages also open from a folder
exclude_docs: /tools/

theme:
  name: material
  font: false
  features: [navigation.tabs, navigation.sections, navigation.indexes, content.code.copy]

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - admonition
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3
      # GitHub's rule, so that one anchor serves both.
      slugify: !!python/object/apply:pymdownx.slugs.slugify { kwds: { case: lower } }

extra_css: [style.css]
hooks: [docs/tools/links.py]

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [python]
          options:
            extensions: [docs/tools/signatures.py]
            docstring_style: google
            # What a call returns is one paragraph, and need not state a type.
            docstring_options:
              { returns_multiple_items: false, returns_named_value: false, warn_missing_types: false }
            docstring_section_style: list
            filters: ["!^_"]
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_attribute_values: false
            show_bases: false
            show_overloads: false
            show_root_heading: true
            show_source: false
            line_length: 80

nav:
  - Home: index.md
  - Guide:
      - Getting started:
          - guide/tutorial.md
          - guide/from-openseespy.md
          - guide/quickstart-ja.md
      - Analysis:
          - guide/runs.md
          - guide/story-tables.md
          - guide/fitting-a-law.md
          - guide/isolation.md
          - guide/isolated-job.md
          - guide/isolated-job-ja.md
          - guide/energy.md
          - guide/frames.md
          - guide/frames-in-time.md
          - guide/pushover.md
      - Checks and design:
          - guide/judging-braces.md
          - guide/designing-braces.md
          - guide/column-bases.md
      - Ground motions:
          - guide/records.md
          - guide/measures.md
          - guide/spectra.md
          - guide/motions.md
      - Studies:
          - guide/studies.md
          - guide/fragility.md
          - guide/collapse-margin.md
          - guide/losses.md
          - guide/clusters.md
      - Extending yure:
          - guide/backend.md
          - guide/adding-a-law.md
  - Reference:
      - reference/conventions.md
      - Mechanics and methods:
          - reference/laws.md
          - reference/damping.md
          - reference/frames.md
          - reference/time-step.md
          - reference/ground-motions.md
          - reference/statistics.md
          - reference/verdicts.md
      - Files and commands:
          - reference/model-file.md
          - reference/study-file.md
          - reference/record-formats.md
          - reference/command-line.md
      - Evidence:
          - reference/validation.md
          - reference/performance.md
  - API:
      - reference/api/index.md
      - reference/api/springs.md
      - reference/api/buildings.md
      - reference/api/results.md
      - reference/api/records.md
      - reference/api/motions.md
      - reference/api/spectra.md
      - reference/api/studies.md
      - reference/api/bracing.md
      - reference/api/column-base.md
      - reference/api/plots.md
      - reference/api/paper-buildings.md
      - reference/api/units.md
  - The papers:
      - papers/index.md
      - papers/energy.md
      - papers/bracing-judgement.md
      - papers/bracing-design.md
      - papers/column-bases.md
