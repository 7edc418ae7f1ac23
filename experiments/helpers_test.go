package experiments

import (
	"path/filepath"
	"testing"

	. "pgmsim/internal/dev/testkit"
	"pgmsim/results"
)

const study = `repeat: 3
topology: {nodes: 25}
placement: {servers: 3}
traffic: {packets: 60}
sweep:
  placement.method: [none, random, optimal]
  protocol.profile: [local, ns2]
output: {deliveries: true, report: false}
`

type finished struct {
	Outcome
	notes []string
}

func runIn(t *testing.T, config string, o Options, sets ...string) (f finished) {
	t.Helper()
	o.Note = func(note string) { f.notes = append(f.notes, note) }
	f.Outcome = Must(Must(Must(Load(config, sets...)).Prepare(t.Context(), o)).Run(t.Context()))
	Must(results.Build(t.Context(), o.Dir))
	return f
}

func outputsOf(dir string) map[string]string {
	files := map[string]string{}
	for _, pattern := range []string{"*.csv", "*.json", "*.html", "*.svg", "*.png", "config.yaml"} {
		for _, path := range Must(filepath.Glob(filepath.Join(dir, pattern))) {
			files[filepath.Base(path)] = Text(path)
		}
	}
	return files
}
