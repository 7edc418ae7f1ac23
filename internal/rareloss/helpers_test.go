package rareloss

import (
	"fmt"
	"strings"
	"testing"

	. "pgmsim/internal/dev/testkit"
	"pgmsim/pgm"
	"pgmsim/sim"
	"pgmsim/topology"
)

const ms = sim.Millisecond

// treeOf takes rows of from, to, delay in ms and loss. Links have 10 Gbit/s.
func treeOf(rows string) *topology.Tree { return treeAt(rows, 1e10) }

func treeAt(rows string, bps float64) *topology.Tree {
	rows = strings.ReplaceAll(strings.TrimSpace(rows)+"\n", "\n", fmt.Sprint(",", bps, "\n"))
	return parseTree("from,to,delay_ms,loss,bandwidth_bps\n" + rows)
}

func parseTree(text string) *topology.Tree {
	return Must(Must(topology.Parse("tree.csv", []byte(text), topology.ReadOptions{})).Tree(topology.TreeOptions{}))
}

// behindOneLink is a site whose link has a bandwidth of its own each way.
func behindOneLink(receivers int, delayMs, sharedLoss, ownLoss, downBps, upBps float64) *topology.Tree {
	text := "from,to,delay_ms,loss,bandwidth_bps,one_way\n"
	text += fmt.Sprintf("pub,x,%v,%v,%v,true\nx,pub,%[1]v,0,%[4]v,true\n", delayMs, sharedLoss, downBps, upBps)
	for i := range receivers {
		text += fmt.Sprintf("x,r%d,0.05,%v,1e10,false\n", i, ownLoss)
	}
	return parseTree(text)
}

func oneLink(loss float64) *topology.Tree { return treeOf(fmt.Sprint("pub,a,10,", loss)) }

// site has some receivers behind one link.
func site(name string, receivers int, delayMs, sharedLoss, ownLoss float64) string {
	rows := fmt.Sprintf("pub,%s,%v,%v\n", name, delayMs, sharedLoss)
	for i := range receivers {
		rows += fmt.Sprintf("%s,%[1]s%d,0.05,%v\n", name, i, ownLoss)
	}
	return rows
}

// stream has a profile's rules without a rate limit, and 1,000 packets a second.
func stream(tree *topology.Tree, profile string, windowPackets int) pgm.Scenario {
	s := pgm.Scenario{
		Tree:     tree,
		Settings: Must(pgm.Profile(profile)),
		Traffic:  pgm.Traffic{RateBps: 8e6, PacketBytes: 1000, Packets: 1000, Drain: 60 * sim.Second},
	}
	s.Settings.Window = pgm.Capacity{Packets: windowPackets}
	s.Settings.RateLimitBps = 0
	return s
}

// prompt is stream with ZeroMQ's timers, and repairs that leave at once.
func prompt(tree *topology.Tree, windowPackets int) pgm.Scenario {
	s := stream(tree, "zeromq", windowPackets)
	s.Settings.RepairPace = ""
	return s
}

func recordingOf(messages ...pgm.Message) *pgm.Recording {
	return Must(pgm.Record(func(yield func(pgm.Message, error) bool) {
		for _, m := range messages {
			if !yield(m, nil) {
				return
			}
		}
	}))
}

// A comparison is in packets that a receiver never got.
type comparison struct {
	measured, predicted float64
	sent                int
	clump               float64 // the most that one event can take, roughly
}

// compare runs so many messages.
func compare(tb testing.TB, s pgm.Scenario, messages int) (comparison, error) {
	tb.Helper()
	s.Traffic.Packets = messages
	perYear, err := PerYear(tb.Context(), s)
	if err != nil {
		return comparison{}, err
	}
	s.Settings.NAKsNeedSPM = false
	s.OnPacket = func(int, pgm.PacketResult) {}
	r := Must(pgm.Run(tb.Context(), s))
	c := comparison{measured: lostMidway(r), predicted: expectedIn(perYear, s.Traffic), sent: r.Sent}
	c.clump = max(2*s.Links.BurstLength, 1) * float64(len(r.Receivers))
	return c, nil
}

func (c comparison) String() string {
	return fmt.Sprintf("%.0f lost, or %.2g for each packet; predicted %.2g, or %.3g times as many",
		c.measured, c.measured/float64(c.sent), c.predicted/float64(c.sent), c.predicted/c.measured)
}
