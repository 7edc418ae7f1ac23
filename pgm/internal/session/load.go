package session

import (
	"pgmsim/internal/base/units"
	"pgmsim/pgm/internal/role"
	"pgmsim/sim"
	"pgmsim/topology"
)

// This file finds the links that were given more than they carry. A queue without a limit drops nothing, and so
// would leave no other trace. Counting where packets start costs far less than counting on each link.

// loads are in bytes, by node, and up to the plan's LoadsUntil.
type loads struct {
	toSubgroup []int64 // that it sent down all its links
	onLink     []int64 // that its parent sent down its link alone
	up         []int64 // that it sent up
}

func newLoads(nodes int) loads {
	return loads{toSubgroup: make([]int64, nodes), onLink: make([]int64, nodes), up: make([]int64, nodes)}
}

func (l *loads) totalBytes() (total int64) {
	for v := range l.up {
		total += l.toSubgroup[v] + l.onLink[v] + l.up[v]
	}
	return total
}

// NewEgress returns that of a server, which counts its load on the way down.
func (s *Session) NewEgress(v int) Egress {
	first, end := s.Tree.Children(v)
	return Egress{countUntil: s.LoadsUntil, toSubgroup: &s.loads.toSubgroup[v], onLink: s.loads.onLink[first:end]}
}

// count leaves out SPMs, which are few, and which a driver may skip.
func (o *Egress) count(now sim.Time, to role.Route, kind role.Kind, bytes int) {
	switch {
	case now > o.countUntil || kind == role.SPM:
	case to == role.Subgroup:
		*o.toSubgroup += int64(bytes)
	default:
		o.onLink[to] += int64(bytes)
	}
}

// AddUpLoad takes bytes that a node has sent up by LoadsUntil.
func (s *Session) AddUpLoad(v int, bytes int64) { s.loads.up[v] += bytes }

// An Overload is one direction of a link. Package pgm explains the fields.
type Overload struct {
	Node    int
	Up      bool
	LoadBps float64
}

// Overloads follows the loads along the tree, where each link passes on what it carries and does not lose.
// It spreads them over a period. Those of the way down come first.
func (s *Session) Overloads(period sim.Time) []Overload {
	const leastExcessPackets = 10 // fewer may be one burst at the very end
	seconds := float64(period) / float64(sim.Second)
	carriedBytes := func(bps float64) float64 { return bps * seconds / units.BitsPerByte }
	if float64(s.loads.totalBytes()) <= carriedBytes(s.SlowestBps) {
		return nil // any link would carry all that was sent anywhere
	}
	leastExcessBytes := float64(leastExcessPackets * s.Wire.UsualBytes[role.ODATA])
	var found []Overload
	cross := func(v int, up bool, bytes float64, way topology.Link) float64 {
		mostBytes := carriedBytes(way.BandwidthBps)
		if bytes > mostBytes+leastExcessBytes {
			found = append(found, Overload{Node: v, Up: up, LoadBps: units.BitsPerByte * bytes / seconds})
		}
		return float64(min(bytes, mostBytes) * (1 - way.Loss))
	}
	passing := make([]float64, len(s.Parts)) // what goes on down from each node, and later up
	for v := range s.Parts {
		if v > 0 {
			passing[v] = cross(v, false, passing[s.Tree.Parent(v)]+float64(s.loads.onLink[v]), s.Ways(v).Down)
		}
		if s.Parts[v].Serves() {
			passing[v] = float64(s.loads.toSubgroup[v])
		}
	}
	clear(passing)
	for v := len(s.Parts) - 1; v > 0; v-- {
		if s.Parts[v].Serves() {
			passing[v] = 0
		}
		passing[s.Tree.Parent(v)] += cross(v, true, passing[v]+float64(s.loads.up[v]), s.Ways(v).Up)
	}
	return found
}
