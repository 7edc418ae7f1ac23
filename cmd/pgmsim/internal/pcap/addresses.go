package pcap

import (
	"math"
	"slices"

	"pgmsim/internal/base/lists"
	"pgmsim/pgm"
	"pgmsim/sim"
)

const groupAddress = 239<<24 | 192<<16 | 1

// address gives the sender 10.0.0.1, and counts on from there.
func address(node int) uint32 { return 10<<24 + uint32(node) + 1 }

// A hop is a node that takes part in PGM.
type hop struct {
	node    int
	failsAt sim.Time
}

// hopsAbove returns those from a node's parent up to the sender.
func hopsAbove(s pgm.Scenario, node int) []hop {
	const never = math.MaxInt64
	var hops []hop
	for v := s.Tree.Parent(node); v != 0; v = s.Tree.Parent(v) {
		if !slices.Contains(s.Servers, v) && !slices.Contains(s.Routers, v) && !slices.Contains(s.Repairers, v) {
			continue
		}
		h := hop{node: v, failsAt: never}
		if failure, ok := lists.Find(s.Failures, func(f pgm.Failure) bool { return f.Node == v }); ok {
			h.failsAt = failure.At
		}
		hops = append(hops, h)
	}
	return append(hops, hop{node: 0, failsAt: never})
}

// workingHop returns the address of the nearest that has not failed.
func (w *Writer) workingHop(now sim.Time) uint32 {
	at := slices.IndexFunc(w.hops, func(h hop) bool { return now < h.failsAt })
	return address(w.hops[at].node)
}

// addresses give a request the link's lower end as its source, as an event does not say where it began.
func (w *Writer) addresses(c crossing) (from, to uint32) {
	goesUp := c.To < c.Node // a parent comes before its children
	switch {
	case c.Repairer != 0 && goesUp:
		return address(c.Repairer), w.workingHop(c.At)
	case c.Repairer != 0:
		return w.workingHop(c.At), address(c.Repairer)
	case !goesUp:
		return address(0), groupAddress
	case c.Kind == pgm.SPMR:
		return address(c.Node), address(0)
	case c.Kind == pgm.NAK && !c.Bypass:
		return address(c.Node), address(w.hops[0].node)
	}
	return address(c.Node), w.workingHop(c.At)
}
