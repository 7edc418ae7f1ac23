package verdict

import (
	"fmt"
	"strings"
	"testing"

	. "pgmsim/internal/dev/testkit"
	"pgmsim/pgm"
	"pgmsim/sim"
	"pgmsim/topology"
)

const (
	ms = sim.Millisecond

	nodeR, nodeA, nodeB = 1, 2, 3
)

// network has the receivers a and b behind r. The way to a takes 15 ms, and the way back 35 ms.
const network = `digraph {
	s -> r [delay_ms=10 loss=0.2 bw_mbps=100]; r -> s [delay_ms=30]
	r -> a [delay_ms=5 loss=0.375 bw_mbps=10]
	r -> b [delay_ms=2 loss=0.01 bw_mbps=50]
}`

// treeWith returns the network after some pairs of old and new text.
func treeWith(changes ...string) *topology.Tree {
	text := strings.NewReplacer(changes...).Replace(network)
	graph := Must(topology.Parse("network.dot", []byte(text), topology.ReadOptions{}))
	return Must(graph.Tree(topology.TreeOptions{Source: "s"}))
}

// soundRun sent a packet every 10 ms for 10 s, and has no finding.
func soundRun() *run {
	return &run{
		Scenario: pgm.Scenario{
			Tree:    treeWith(),
			Servers: []int{0},
			Traffic: pgm.Traffic{RateBps: 800e3, PacketBytes: 1000, Packets: 1000, Drain: sim.Second},
			Settings: pgm.Settings{
				NCFWait: pgm.Wait{Fixed: 60 * ms}, DataWait: pgm.Wait{Fixed: 100 * ms}, NCFRetries: 2, DataRetries: 3,
			},
		},
		Result: &pgm.Result{
			Offered: 1000, Sent: 1000,
			OfferedBps: 1e6, SentBps: 1e6, PayloadBps: 800e3,
			WindowPackets: 50, StorePackets: 20, ReceiveWindowPackets: 30,
		},
	}
}

// loses has a give up some packets between 1 s and 2 s. The record may be changed until the next is added.
func (r *run) loses(cause pgm.Cause, packets int64) *pgm.LossRecord {
	r.LossRecords = append(r.LossRecords, pgm.LossRecord{
		Receiver: nodeA, Asker: nodeA, Cause: cause, Packets: packets, Messages: packets,
		From: sim.Second, Until: 2 * sim.Second,
	})
	return &r.LossRecords[len(r.LossRecords)-1]
}

// meets is loses, for 5 packets that met an obstacle and then ran out of retries.
func (r *run) meets(obstacle pgm.Obstacle, at int) {
	record := r.loses(pgm.OutOfDataRetries, 5)
	record.Obstacle = obstacle
	record.ObstacleAt = at
}

// An example is a change to the sound run, its findings, and some words of the first one's cause.
type example struct {
	change func(r *run)
	want   string // of each finding: its code, its nodes, and what it lost. A finding of no loss has its symptom there
	words  string
}

func checkExamples(t *testing.T, examples map[string]example) {
	t.Helper()
	for name, e := range examples {
		r := soundRun()
		e.change(r)
		findings := Find(r.Scenario, r.Result)
		var told []string
		for _, f := range findings {
			harm := fmt.Sprint(f.Lost)
			if f.Lost == 0 {
				harm = strings.TrimPrefix(f.Symptom.String(), "SYMPTOM_")
			}
			told = append(told, fmt.Sprintf("%s %v %s", f.Code, f.Nodes, harm))
		}
		if got := strings.Join(told, "; "); got != e.want {
			t.Errorf("%s: got %q, want %q", name, got, e.want)
		} else if len(findings) > 0 && !strings.Contains(findings[0].Cause+".", e.words) {
			t.Errorf("%s: %q is not in %q", name, e.words, findings[0].Cause)
		}
	}
}
