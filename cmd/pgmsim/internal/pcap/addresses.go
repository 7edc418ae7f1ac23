package pcap

import (
	"encoding/binary"
	"math"
	"net/netip"
	"slices"

	"pgmsim/internal/base/lists"
	"pgmsim/pgm"
	"pgmsim/sim"
	"pgmsim/topology"
)

const groupAddress = 239<<24 | 192<<16 | 1

// Addresses has each node's, in the order of the tree.
type Addresses []netip.Addr

// AddressesOf takes the ids that are IPv4 addresses. The other nodes count on from 10.0.0.1, past those.
func AddressesOf(tree *topology.Tree) Addresses {
	addresses := make(Addresses, tree.Len())
	isTaken := map[netip.Addr]bool{}
	for v := range addresses {
		named, err := netip.ParseAddr(tree.ID(v))
		if err == nil && named.Is4() && !isTaken[named] {
			addresses[v] = named
			isTaken[named] = true
		}
	}
	next := netip.AddrFrom4([4]byte{10, 0, 0, 1})
	for v := range addresses {
		for isTaken[next] {
			next = next.Next()
		}
		if !addresses[v].IsValid() {
			addresses[v] = next
			next = next.Next()
		}
	}
	return addresses
}

func (w *Writer) address(node int) uint32 { return binary.BigEndian.Uint32(w.nodes[node].AsSlice()) }

// A hop is a node that takes part in PGM.
type hop struct {
	node    int
	failsAt sim.Time
}

// hopsAbove returns those from a node's parent up to the sender, which is its own.
func hopsAbove(s pgm.Scenario, node int) []hop {
	const never = math.MaxInt64
	var hops []hop
	for v := s.Tree.Parent(node); v > 0; v = s.Tree.Parent(v) {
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
	return w.address(w.hops[at].node)
}

func (w *Writer) addresses(c crossing) (from, to uint32) {
	goesUp := c.To < c.Node // a parent comes before its children
	switch {
	case c.Repairer != 0 && goesUp:
		return w.address(c.Repairer), w.workingHop(c.At)
	case c.Repairer != 0:
		return w.workingHop(c.At), w.address(c.Repairer)
	case !goesUp:
		return w.address(0), groupAddress
	case c.Kind == pgm.SPMR:
		return w.address(c.Origin), w.address(0)
	case c.Kind == pgm.NAK && !c.Bypass:
		return w.address(c.Origin), w.address(w.hops[0].node)
	}
	return w.address(c.Origin), w.workingHop(c.At)
}
