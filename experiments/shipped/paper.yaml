name: paper
description: |
  Every table and figure of the paper, with a scoreboard of its claims.
experiments: [table2, table3, table4, fig6, fig7, fig8, fig9]
