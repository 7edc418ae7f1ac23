version: "2"
run:
  build-tags: [slurm, mutants]
linters:
  default: standard
  enable: [errorlint, gocognit, lll, misspell, nolintlint, unconvert, unparam, usestdlibvars]
  settings:
    errcheck:
      # Printing goes to buffers or to checked writers, which report the first error at the end.
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    gocognit:
      min-complexity: 30
    lll:
      line-length: 120
      tab-width: 4
    nolintlint:
      require-explanation: true
      require-specific: true
    staticcheck:
      dot-import-whitelist: [pgmsim/internal/dev/testkit]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
