package infer

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pgmsim/cmd/pgmsim/internal/observe"
	. "pgmsim/internal/dev/testkit"
	"pgmsim/topology"
)

// A recording is a folder like testdata/captures.
type recording string

func (r recording) request(withSubscribers bool) Request {
	request := Request{Workers: 2, Progress: func(string, float64) {}}
	for _, path := range Must(filepath.Glob(filepath.Join(string(r), "*.pcap.gz"))) {
		file := fileOf(path, []byte(Text(path)))
		if filepath.Base(path) == "0.pcap.gz" {
			request.Publisher = file
		} else if withSubscribers {
			request.Subscribers = append(request.Subscribers, observe.Subscriber{File: file})
		}
	}
	return request
}

func (r recording) tree(t *testing.T) *topology.Tree {
	var rows strings.Builder
	for _, l := range Table(t, filepath.Join(string(r), "realised.csv")) {
		fmt.Fprintf(&rows, "10.77.0.%d,10.77.0.%d,%s,%s\n", l.Int("from")+1, l.Int("to")+1, l["delay_ms"], l["loss"])
	}
	return treeOf(rows.String())
}

type bounds struct{ points, delayMs, share float64 }

func (r recording) check(t *testing.T, withSubscribers bool, most bounds) {
	n, dir := write(t, r.request(withSubscribers))
	var s score
	s.add(n.network, r.tree(t))
	if s.falseLinks+s.missed > 0 || 100*s.worstLoss > most.points || s.worstMs > most.delayMs {
		t.Errorf("%+v", s)
	}
	var measured map[string]float64
	Must(0, json.Unmarshal([]byte(Text(string(r), "figures.json")), &measured))
	measured["sender_asked"] = measured["sender_nak_seqs"]
	observed := Table(t, filepath.Join(dir, observedFile))[0]
	for _, column := range []string{"sent_packets", "sender_naks", "sender_asked", "sender_rdata", "sender_ncfs"} {
		near(t, column, observed.Float(column), measured[column], 0)
	}
	for _, column := range []string{"mean_delay_ms", "mean_makespan_ms", "p99_makespan_ms", "max_makespan_ms"} {
		if withSubscribers {
			near(t, column, observed.Float(column)/measured[column], 1, 0.004)
		}
	}
	for _, row := range Table(t, filepath.Join(dir, checkFile)) {
		switch column := row["column"]; column {
		case "mean_makespan_ms", "sender_naks", "sender_rdata":
			near(t, "simulated "+column, row.Float("simulated")/measured[column], 1, most.share)
		}
	}
	if len(n.differing()) > 0 {
		t.Error(n.verdict())
	}
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %g, not %g", what, got, want)
	}
}

func TestAShortRealSession(t *testing.T) {
	r := recording(Path("testdata", "captures"))
	r.check(t, true, bounds{points: 0.1, delayMs: 0.05, share: 0.05}) // one packet is 0.07 points
	r.check(t, false, bounds{points: 0.5, delayMs: 0.5, share: 0.05})
	n := Must(Run(t.Context(), r.request(false)))
	wantInConfig(t, n, "profile: zeromq", "window: 666 ", "packet_size: 24\n", "packets: 1500\n", "rate: 48")
}

func TestLongRealSessions(t *testing.T) {
	Long(t)
	dir := cmp.Or(os.Getenv("PGMSIM_CAPTURES"), Path("..", "shared", "captures"))
	if _, err := os.Stat(filepath.Join(dir, "zmq-wan")); err != nil {
		t.Skip("the long captures are absent; set PGMSIM_CAPTURES to their folder")
	}
	for _, name := range []string{"zmq-wan", "pgm-chain"} {
		r := recording(filepath.Join(dir, name))
		r.check(t, true, bounds{points: 0.05, delayMs: 0.25, share: 0.05})
		r.check(t, false, bounds{points: 0.3, delayMs: 1.5, share: 0.05})
	}
}
