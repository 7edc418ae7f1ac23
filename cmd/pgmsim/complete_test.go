package main

import (
	"strings"
	"testing"
)

func TestCompletion(t *testing.T) {
	for line, want := range map[string]string{
		"run table":                                "table2 table3 table4",
		"experiments fig6":                         "fig6",
		"trace table4 t":                           "",
		"run table4 --set traffic.dr":              "traffic.drain=",
		"tune feed --goal app_p99":                 "app_p99_ms app_p999_ms app_p9999_ms",
		"run table4 --set sw":                      "sweep.",
		"slurm table4 --set sweep.traffic.dr":      "sweep.traffic.drain=",
		"trace table4 --set placement.method=max":  "placement.method=maxdelay placement.method=maxdegree",
		"export ns2 table4 --set simulate=":        "simulate=true simulate=false",
		"run table4 --set traffic.rate=":           "",
		"place net.csv --set protocol.profile=z":   "protocol.profile=zeromq",
		"place net.csv --set placement.":           "placement.programs=",
		"run table4 --set protocol.repair_scope=s": "protocol.repair_scope=subgroup",
	} {
		offers := strings.Fields(succeed(t, strings.Fields("__completeNoDesc "+line)...))
		got := strings.Join(offers[:len(offers)-1], " ") // the last is for the shell
		if got != want {
			t.Errorf("%s: got %q, want %q", line, got, want)
		}
	}
}
