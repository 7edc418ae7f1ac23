name: paper
description: |
  Every table and figure of the paper, each in a subfolder.
experiments: [table2, table3, table4, fig6, fig7, fig8, fig9]
