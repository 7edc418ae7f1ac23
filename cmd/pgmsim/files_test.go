package main

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgmsim/internal/base/lists"
	. "pgmsim/internal/dev/testkit"
)

// These are files as people bring them.

func broughtFile(name string) string { return Path("testdata", "inputs", "files", name) }

// hasLine reports whether a line of its own, which is not a list of notices, has some text.
func hasLine(stderr, text string) bool {
	isIt := func(line string) bool { return strings.Contains(line, text) && strings.Count(line, "; ") <= 1 }
	return slices.ContainsFunc(strings.Split(stderr, "\n"), isIt)
}

func TestNetworksThatPeopleBring(t *testing.T) {
	for name, want := range map[string]struct{ rows, notice string }{
		"ping-latency-columns.csv": {"hub,east,16,0\nhub,west,36,0.01\n", "half the round trip"},
		"ping-avg.json":            {"hub,east,10.2,\nhub,west,41,\n", "half the round trip"},
		"repeated-pings.csv":       {"loss\nhq,branch,24.625,0.05\n", "samples of one link"},
		"self-ping-matrix.csv":     {"north,south,20,", "half the round trip"},
		"matrix-forms.json":        {"north,east,62,,\nnorth,south,40,,true\n", "read as one-way delays"},
		"two-line-names.xlsx":      {"Harbour hb-1,Ridge rd-1,15,", "half the round trip"},
		"escaped-header.xlsx":      {"a,b,0.5,0.005\n", ""},
		"scaled-format.xlsx":       {"a,b,2.5,0.01\n", ""},
		"ns2-unread.tcl":           {"a,b,10,,1000000\n", `"queue-limit" of the script`},
		"error-rate-matrix.csv":    {"", "does not hold delays"},
		"error-cells.xlsx":         {"", `cell B3 holds the error "#N/A"`},
		"unknown-format.txt":       {"", "of no known format"},
	} {
		code, stdout, stderr := call(t, "topo", "convert", broughtFile(name))
		isRefused := want.rows == ""
		if (code == exitBadInput) != isRefused || !strings.Contains(stdout, want.rows) ||
			!strings.Contains(stderr, want.notice) || !isRefused && !hasLine(stderr, want.notice) {
			t.Errorf("%s: exit %d\n%s%s", name, code, stdout, stderr)
		}
	}
	for _, format := range []string{"matrix", "rtt-matrix"} {
		info := succeed(t, "topo", "info", broughtFile("self-ping-matrix.csv"),
			"--input-format", format, "--format", "json")
		if !strings.Contains(info, `"nodes": 5,`) || !strings.Contains(info, `"links": 10,`) {
			t.Error(info)
		}
	}
}

func TestTrafficThatPeopleBring(t *testing.T) {
	for name, want := range map[string]struct {
		packets int
		lastMs  float64
		notice  string
	}{
		"tunnelled-pgm.pcap":   {10, 9, "out of a tunnel: 10"},
		"mirror-port.pcap":     {10, 9, "out of a tunnel: 10"},
		"clock-step.pcap":      {10, 9, "step back, by up to 1 µs"},
		"cut-capture.pcap":     {49, 48, "cut off"},
		"whole-seconds.pcapng": {5, 4000, ""},
		"version-1-2.pcapng":   {5, 4000, ""},
		"wireshark-export.csv": {2, 1.2, ""},
	} {
		out := t.TempDir()
		_, _, stderr := call(t, "run", broughtFile("replay.yaml"),
			"--set", "traffic.file="+broughtFile(name), "--out", out)
		packets := Table(t, filepath.Join(out, "packets.csv"))
		lastMs := packets[len(packets)-1].Float("sent_ms")
		if len(packets) != want.packets || lastMs != want.lastMs || !hasLine(stderr, want.notice) {
			t.Errorf("%s: %d packets, the last at %v ms\n%s", name, len(packets), lastMs, stderr)
		}
	}
}

func TestSetWinsOverABadValue(t *testing.T) {
	t.Chdir(t.TempDir())
	Write(t, "", "bad.yaml", "traffic: {duration: long}\nsweep: {seed: []}\n")
	for line, want := range map[string]string{
		broughtFile("set-over-bad-value.yaml") + " --set traffic.window=93": "",
		broughtFile("set-over-bad-value.yaml") + " --set seed=2":            "yaml:2: traffic.window",
		"bad.yaml --set traffic.size=1MB --set sweep=":                      "",
		"bad.yaml --set traffic.duration= --set seed=2":                     "",
		"bad.yaml --set traffic.duration=1s":                                "yaml:2: seed",
	} {
		code, _, stderr := call(t, append([]string{"run", "--dry-run"}, strings.Fields(line)...)...)
		if (code == 0) != (want == "") || !strings.Contains(stderr, want) {
			t.Errorf("%s: exit %d: %s", line, code, stderr)
		}
	}
}

func TestAShippedNetworkNeverStandsInUnseen(t *testing.T) {
	t.Chdir(t.TempDir())
	const warning = "not yours"
	Write(t, "", "old.yaml", "topology: {file: dc.csv}\ntraffic: {packets: 2}\n")
	for _, config := range []string{"old.yaml", "out/old/"} {
		_, stdout, stderr := call(t, "run", config)
		stdout = strings.Join(strings.Fields(stdout), " ")
		if !hasLine(stderr, warning) || !strings.Contains(stdout, warning) ||
			!strings.Contains(Text("out/old/report.html"), warning) {
			t.Errorf("%s gives no warning:\n%s%s", config, stdout, stderr)
		}
	}
	succeed(t, "topo", "convert", "shipped:dc.csv", "dc.csv")
	for _, file := range []string{"shipped:dc.csv", "dc.csv"} {
		Write(t, "", "new.yaml", "topology: {file: "+file+"}\ntraffic: {packets: 2}\n")
		if code, stdout, stderr := call(t, "run", "new.yaml"); code != 0 || strings.Contains(stdout+stderr, "arning") {
			t.Errorf("%s: exit %d: %s", file, code, stderr)
		}
	}
}

func TestRowsAddedToAConvertedFileKeepItsLabels(t *testing.T) {
	t.Chdir(t.TempDir())
	Write(t, "", "cities.gml", citiesGML())
	converted := succeed(t, "topo", "convert", "cities.gml")
	Write(t, "", "more.csv", converted+"1,host,1,0,,\n")
	links := rowsOf(t, succeed(t, "topo", "convert", "more.csv"))
	labels := lists.Map(links, func(r Row) string { return r["from_label"] })
	if labels[1] != "Chicago" || labels[len(labels)-1] != "Chicago" {
		t.Errorf("the labels are %q", labels)
	}
}

// The file puts New York in Lincolnshire.
func TestAPlaceThatWasLookedUpByNameIsShown(t *testing.T) {
	path := filepath.Join(PublicTopologies(t), "Interoute.gml")
	for receiver, want := range map[string]string{
		"New York":      `"83" ("New York"), at latitude 53.1 and longitude -0.1`,
		"Washington DC": `no coordinates for "82" ("Washington DC");`,
	} {
		_, _, stderr := call(t, "place", path, "--source", "London", "--receivers", receiver, "--servers", "1")
		if !hasLine(stderr, want) {
			t.Error(stderr)
		}
	}
}
