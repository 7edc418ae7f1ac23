package main

import (
	"os"
	"slices"
	"strings"
	"testing"

	. "pgmsim/internal/dev/testkit"
)

const (
	replayConfig = `topology: {generator: balanced, nodes: 7, loss: 0}
placement: {servers: 2}
traffic: {file: feed.csv}
output: {report: false}
`
	feedCSV = "time_ms,bytes\n500,100\n510,2500\n40500,100\n"
)

func cells(rows []Row, column string) (values []string) {
	for _, row := range rows {
		values = append(values, row[column])
	}
	return values
}

func inReplayFolder(t *testing.T) {
	t.Chdir(t.TempDir())
	Write(t, "", "c.yaml", replayConfig)
	Write(t, "", "feed.csv", feedCSV)
}

func TestAFileIsReplayedWholeUnlessItIsCut(t *testing.T) {
	inReplayFolder(t)
	for set, packets := range map[string]int{
		"traffic.rate=1bps": 5, "traffic.duration=30s": 4, "traffic.packets=1": 1, "traffic.messages=2": 4,
	} {
		out := t.TempDir()
		code, _, stderr := call(t, "run", "c.yaml", "--set", set, "--out", out)
		got := len(Table(t, out+"/packets.csv"))
		if code != 0 || got != packets || strings.Contains(stderr, "of its 3 messages") != (packets < 5) {
			t.Errorf("%s: exit %d, %d packets: %s", set, code, got, stderr)
		}
	}
}

func TestRunIDsFollowTheTrafficAndTheFolderKeepsIt(t *testing.T) {
	inReplayFolder(t)
	id := func(config string) string { return rowsOf(t, succeed(t, "run", config, "--dry-run"))[0]["run_id"] }
	first := id("c.yaml")
	succeed(t, "run", "c.yaml")
	Write(t, "", "feed.csv", strings.ReplaceAll(feedCSV, ",", ";"))
	if id("c.yaml") != first {
		t.Error("the same messages have another id")
	}
	Write(t, "", "feed.csv", strings.ReplaceAll(feedCSV, "510", "511"))
	if id("c.yaml") == first {
		t.Error("other messages have the same id")
	}
	Must(0, os.Remove("feed.csv"))
	succeed(t, "run", "out/c/config.yaml", "--out", "again")
	for _, name := range []string{"runs.csv", "packets.csv", "config.yaml"} {
		if Text("again", name) != Text("out/c", name) {
			t.Errorf("%s differs when it is run from the copy", name)
		}
	}
}

func TestOurOwnCaptureReplaysInASweepOfFiles(t *testing.T) {
	inReplayFolder(t)
	Write(t, "", "net.csv", "from,to,delay_ms,loss\ns,a,1,0\na,b,1,0.2\nb,r,1,0\n")
	Write(t, "", "plain.yaml", "topology: {file: net.csv}\nplacement: {servers: 1}\ntraffic: {packets: 40}\n")
	succeed(t, "trace", "plain.yaml", "--link", "s,a", "--pcap", "link.pcap")
	succeed(t, "run", "plain.yaml")
	succeed(t, "run", "plain.yaml", "--set", "sweep.traffic.file=[link.pcap, feed.csv]", "--set", "traffic.packets=",
		"--out", "replayed")
	want := cells(Table(t, "out/plain/packets.csv"), "makespan_ms")
	got := cells(Table(t, "replayed/packets.csv"), "makespan_ms")
	if Table(t, "out/plain/runs.csv")[0].Int("sender_rdata") == 0 {
		t.Error("the capture has no repairs to leave out")
	}
	if len(got) != len(want)+5 || !slices.Equal(got[:len(want)], want) {
		t.Errorf("got %v, want %v and 5 more", got, want)
	}

	search := []string{"place", "net.csv", "--method", "search", "--servers", "2", "--budget", "20000"}
	plain := succeed(t, append(search, "--config", "plain.yaml")...)
	if succeed(t, append(search, "--config", "c.yaml")...) == plain {
		t.Error("the search takes no notice of the file")
	}
}

func TestBadTrafficIsRefusedBeforeAnythingIsWritten(t *testing.T) {
	inReplayFolder(t)
	Write(t, "", "back.csv", feedCSV+"7,1\n")
	Write(t, "", "both.yaml", "traffic:\n  file: feed.csv\n  message_size: 10\n")
	for line, want := range map[string]string{
		"c.yaml --set traffic.file=back.csv":                    "back.csv:5: the time runs backwards",
		"c.yaml --set traffic.file=absent.csv":                  "traffic.file: absent.csv: no such file",
		"c.yaml --set traffic.file=.":                           "is a folder",
		"c.yaml --set traffic.flow=7500":                        "is CSV",
		"c.yaml --set traffic.flow=first":                       "is not a flow",
		"c.yaml --set traffic.duration=0":                       "leaves nothing",
		"c.yaml --set sweep.traffic.file=[feed.csv,./feed.csv]": "the same traffic",
		"table4 --set traffic.flow=7500":                        "set traffic.file",
		"both.yaml":                                             "both.yaml:3: traffic.message_size: contradicts",
	} {
		code, _, stderr := call(t, strings.Fields("run "+line)...)
		if code != exitBadInput || !strings.Contains(stderr, want) {
			t.Errorf("%s: exit %d, %q; want %q", line, code, stderr, want)
		}
	}
	if _, err := os.Stat("out"); err == nil {
		t.Error("an output folder was made")
	}
}

func TestAConfigThatIsNotUnicodeGetsANotice(t *testing.T) {
	t.Chdir(t.TempDir())
	const rest = "\ntopology: {generator: balanced, nodes: 7}\nplacement: {servers: 2}\ntraffic: {packets: 10}\n"
	Write(t, "", "legacy.yaml", "description: \xcf\xf0\xee\xe2\xe5\xf0\xea\xe0 \xf1\xe5\xf2\xe8"+rest)
	Write(t, "", "utf8.yaml", "description: Проверка сети"+rest)
	_, _, stderr := call(t, "run", "legacy.yaml", "--dry-run")
	if !strings.Contains(stderr, "legacy.yaml:1: the text is not Unicode") {
		t.Errorf("got %q", stderr)
	}
	code, _, stderr := call(t, "run", "utf8.yaml", "--dry-run")
	if code != 0 || stderr != "" {
		t.Errorf("exit %d, %q", code, stderr)
	}
}
