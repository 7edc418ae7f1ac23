package main

import (
	"bytes"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/spf13/cobra"

	. "pgmsim/internal/dev/testkit"
)

// TestMain lets the test binary stand in for the program, for tests that need a process.
func TestMain(m *testing.M) {
	if os.Getenv("PGMSIM_AS_MAIN") != "" {
		main()
	}
	testscript.Main(m, map[string]func(){"pgmsim": main})
}

func process(t *testing.T, program string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Env = append(os.Environ(), "PGMSIM_AS_MAIN=1")
	return cmd
}

func self() string { return Must(os.Executable()) }

func call(t *testing.T, args ...string) (code int, stdout, stderr string) {
	var out, errs bytes.Buffer
	code = execute(t.Context(), args, &out, &errs)
	return code, out.String(), errs.String()
}

func succeed(t *testing.T, args ...string) string {
	t.Helper()
	code, stdout, stderr := call(t, args...)
	if code != 0 {
		t.Fatalf("%v: exit %d: %s", args, code, stderr)
	}
	return stdout
}

func rowsOf(t *testing.T, csv string) []Row { return Table(t, Write(t, t.TempDir(), "rows.csv", csv)) }

func TestBadUsageGetsOneLineAndExit2(t *testing.T) {
	t.Chdir(t.TempDir())
	Write(t, "", "net.csv", "from,to,delay_ms,loss\ns,a,1,0.1\na,r,1,0\n")
	Write(t, "", "dead.csv", "from,to,delay_ms,loss\ns,r,1,1\n")
	for line, want := range map[string]string{
		"rnu":                                    "Did you mean this? run",
		"run":                                    "CONFIG is missing",
		"run tabel4":                             "did you mean table4?",
		"topo":                                   "needs one of info",
		"topo infos":                             "unknown command",
		"run table4 --jbos 2":                    "did you mean --jobs?",
		"run table4 --zzzzzz":                    "unknown flag: --zzzzzz; see pgmsim run --help",
		"run table4 --server 5":                  "did you mean --set placement.servers=VALUE?",
		"run table4 repeat=5":                    "did you mean --set repeat=5?",
		"place net.csv --server 5":               "did you mean --servers?",
		"place net.csv servers=5":                "did you mean --servers 5?",
		"run table4 --set baseline=longpth":      "did you mean longpath?",
		"run table4 --set plot.names.lokal=x":    "did you mean local?",
		"run table4 --shard 3/3":                 "I from 0",
		"run table4 --set traffic.rate=500":      "has no unit",
		"run table4 --out net.csv":               "is a file",
		"run table4 --set nonsense":              "KEY=VALUE",
		"place absent.csv":                       "no such file",
		"place net.csv --method longpth":         "did you mean longpath?",
		"place net.csv --interval 16":            "has no unit",
		"place net.csv --servers 0":              "1 or more",
		"place net.csv --fixed r":                "is a leaf",
		"place net.csv --target 1ms":             "the floor",
		"place net.csv --target 9ms --servers 2": "contradicts",
		"place dead.csv":                         "loses everything",
		"place net.csv --budget 50000":           "--method search",
		"topo convert net.csv dead.csv":          "exists already",
		"topo generate --nodes 1000000000":       "2 million",
		"report .":                               "output folder",
		"trace table4 r123":                      "has no run",
		"trace table4 --pcap x.pcap":             "--link",
		"trace table4 --kind parit":              "did you mean parity?",
		"export ns2 paper":                       "is a suite",
		"export ns2 nak-storm":                   "remove topology.queue",
		"export ns2 throughput":                  "no congestion control",
		"slurm table4 --shards 0":                "--shards",
	} {
		code, stdout, stderr := call(t, strings.Fields(line)...)
		lines := strings.Split(strings.TrimSpace(stderr), "\n")
		if strings.HasPrefix(line, "export") { // which first says what run it took
			lines = lines[len(lines)-1:]
		}
		if code != exitBadInput || stdout != "" || len(lines) != 1 || !strings.Contains(lines[0], want) {
			t.Errorf("%s: exit %d, %q; want %q", line, code, stderr, want)
		}
	}
	left := Must(os.ReadDir("."))
	if len(left) != 2 {
		t.Errorf("the folder now holds %v", left)
	}
}

func TestEveryCommandHasAnExample(t *testing.T) {
	var check func(cmd *cobra.Command)
	check = func(cmd *cobra.Command) {
		if !strings.Contains(cmd.Example, cmd.CommandPath()) {
			t.Errorf("%s has none", cmd.CommandPath())
		}
		for _, member := range cmd.Commands() {
			check(member)
		}
	}
	check(newRoot())
}
