package session

import (
	"pgmsim/pgm/internal/role"
	"pgmsim/sim"
	"pgmsim/topology"
)

// This file finds the links that were given more than they carry. A queue without a limit drops nothing, and so
// would leave no other trace. Counting where packets start costs far less than counting on each link.

// A load is in bytes, for one node, and of the sending time alone.
type load struct {
	toSubgroup int64 // that it sent down all its links
	onLink     int64 // that its parent sent down its link alone
	up         int64 // that it sent up
}

// CountLoad takes a packet that a node sends. It leaves out SPMs, which are few, and which a driver may skip.
func (s *Session) CountLoad(now sim.Time, v int, to role.Route, p role.Packet) {
	if now > s.Span || p.Kind == role.SPM {
		return
	}
	bytes := int64(s.Wire.Bytes(p))
	switch to {
	case role.Inward:
	case role.Up:
		s.loads[v].up += bytes
	case role.Subgroup:
		s.loads[v].toSubgroup += bytes
	default:
		first, _ := s.Tree.Children(v)
		s.loads[first+int(to)].onLink += bytes
	}
}

// An Overload is one direction of a link. Package pgm explains the fields.
type Overload struct {
	Node    int
	Up      bool
	LoadBps float64
}

// Overloads follows the loads along the tree, where each link passes on what it carries and does not lose.
// Those of the way down come first.
func (s *Session) Overloads() []Overload {
	const bitsPerByte = 8
	const leastExcessPackets = 10 // fewer may be one burst at the very end
	seconds := float64(s.Span) / float64(sim.Second)
	leastExcessBytes := float64(leastExcessPackets * s.Wire.UsualBytes[role.ODATA])
	var found []Overload
	cross := func(v int, up bool, bytes float64, way topology.Link) float64 {
		mostBytes := way.BandwidthBps * seconds / bitsPerByte
		if bytes > mostBytes+leastExcessBytes {
			found = append(found, Overload{Node: v, Up: up, LoadBps: bitsPerByte * bytes / seconds})
		}
		return float64(min(bytes, mostBytes) * (1 - way.Loss))
	}
	passing := make([]float64, len(s.loads)) // what goes on down from each node, and later up
	for v, load := range s.loads {
		if v > 0 {
			passing[v] = cross(v, false, passing[s.Tree.Parent(v)]+float64(load.onLink), s.Ways(v).Down)
		}
		if s.Parts[v].Serves() {
			passing[v] = float64(load.toSubgroup)
		}
	}
	clear(passing)
	for v := len(s.loads) - 1; v > 0; v-- {
		if s.Parts[v].Serves() {
			passing[v] = 0
		}
		passing[s.Tree.Parent(v)] += cross(v, true, passing[v]+float64(s.loads[v].up), s.Ways(v).Up)
	}
	return found
}
