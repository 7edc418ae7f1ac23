package pgm

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	. "pgmsim/internal/dev/testkit"
	"pgmsim/sim"
)

// star has receivers that lose packets independently, each 10 ms from the sender.
func star(receivers int, loss float64, packets int) Scenario {
	var rows strings.Builder
	for i := range receivers {
		fmt.Fprintf(&rows, "s,r%d,10,%v,1e10\n", i, loss)
	}
	return scenario(treeOf(rows.String()), "local", packets)
}

func TestProactiveParityLeavesTheBinomialLoss(t *testing.T) {
	const loss, receivers, packets = 0.1, 100, 6400
	for _, block := range []struct{ data, parity int }{{4, 1}, {8, 2}, {32, 4}} {
		s := star(receivers, loss, packets)
		s.Settings.FECGroup = block.data
		s.Settings.FECProactive = block.parity
		s.Traffic.Drain = sim.Second
		for _, v := range s.Tree.Receivers() {
			s.Hosts = append(s.Hosts, Host{Node: v, Passive: true})
		}
		s.Settings.NCFRetries = 0
		r := Must(Run(t.Context(), s))
		// A lost packet stays lost if as many of the block's other packets are lost as there is parity.
		others := distuv.Binomial{N: float64(block.data + block.parity - 1), P: loss}
		want := loss * others.Survival(float64(block.parity-1))
		missing := 0.0
		for _, p := range r.Packets {
			missing += float64(p.Missing)
		}
		within(t, fmt.Sprint("residual loss of ", block), missing/(receivers*packets), want, 0.03)
		equal(t, "parity", r.SenderParity, int64(packets/block.data*block.parity))
	}
}

// meanOfLargest is the mean of the largest of so many independent counts, each at most n with chance atMost(n).
func meanOfLargest(counts int, atMost func(n float64) float64) float64 {
	const enough = 500
	mean := 0.0
	for n := range enough {
		mean += 1 - math.Pow(atMost(float64(n)), float64(counts))
	}
	return mean
}

func TestTransmissionsOnAStarMeetTheClosedForms(t *testing.T) {
	const loss, packets = 0.05, 3200
	for _, receivers := range []int{1, 10, 200} {
		for _, group := range []int{1, 8, 32} {
			s := star(receivers, loss, packets)
			// The hold gathers all the NAKs of a round, and the wait outlasts it. So nothing is sent twice in one.
			s.Settings.RepairToSubgroup = true
			s.Settings.RepairHold = 2 * sim.Second
			s.Settings.DataWait = Wait{Fixed: 3 * sim.Second}
			if group > 1 {
				s.Settings.FECGroup = group
				s.Settings.FECOnDemand = true
			}
			r := Must(Run(t.Context(), s))
			equal(t, "lost", r.App.Lost, 0)
			// A receiver needs at most n more packets if it loses at most n of the first group+n.
			more := meanOfLargest(receivers, func(n float64) float64 {
				return distuv.Binomial{N: float64(group) + n, P: loss}.CDF(n)
			})
			got := float64(packets+r.SenderRepairs+r.SenderParity) / packets
			within(t, fmt.Sprintf("%d receivers, groups of %d", receivers, group), got, 1+more/float64(group), 0.03)
		}
	}
}

func TestParityThatTheRFCDoesNotAllowIsRefused(t *testing.T) {
	for want, change := range map[string]func(*Settings){
		"only a power of two": func(s *Settings) { s.FECGroup = 10 },
		"from 2 to 128":       func(s *Settings) { s.FECGroup = 256 },
		"parity needs a grou": func(s *Settings) { s.FECGroup = 0 },
		"from 0 to 247":       func(s *Settings) { s.FECProactive = 248 },
		"window holds 7":      func(s *Settings) { s.Window.Packets = 7 },
	} {
		s := small("local", false)
		s.Settings.FECGroup = 8
		s.Settings.FECOnDemand = true
		change(&s.Settings)
		refused(t, s.Check(), want)
	}
}
