package role

import (
	"slices"

	"pgmsim/sim"
)

// A repairState is a repair that is awaited: by a router from above, or by a server until it may be sent.
type repairState struct {
	seq        int32 // or the key of a group
	toSubgroup bool  // of a router only
	askers     linkSet
	parity     *demand // of a group
	expires    sim.Time

	// Of a router only.
	eliminateUntil, repeatAt sim.Time
	redirection              *redirection // nil unless the NAK has gone to a repairer that may fail it
}

func (s *repairState) end() { s.expires = 0 }

// nak returns the NAK for all that is awaited.
func (s *repairState) nak() Packet {
	if s.parity != nil {
		return forParity(NAK, s.parity.first, s.parity.end, s.parity.largest)
	}
	return Packet{Kind: NAK, Seq: s.seq}
}

// isAskedBy reports whether a repair is owed to a link.
func (s *repairState) isAskedBy(link Route) bool {
	if s.parity != nil {
		return slices.ContainsFunc(s.parity.links, func(o owed) bool { return o.to == link })
	}
	return s.askers.has(link)
}

// A stateTable finds repair states by sequence number. A state that has expired counts as absent, so nothing has
// to remove it. The low bits of a number pick its place; if that is taken, it goes in a map.
type stateTable struct {
	places   []repairState
	overflow map[int32]*repairState
	spare    []*repairState // that have left the map
}

const (
	leastPlaces   = 16
	bytesPerState = 160 // with the places that it has outgrown
)

// find returns nil if there is no state. The pointer holds until the next call of obtain.
func (t *stateTable) find(now sim.Time, seq int32) *repairState {
	if len(t.places) == 0 {
		return nil
	}
	s := &t.places[int(seq)&(len(t.places)-1)]
	if s.seq == seq && s.expires > now {
		return s
	}
	if len(t.overflow) == 0 {
		return nil
	}
	s = t.overflow[seq]
	if s == nil || s.expires <= now {
		return nil
	}
	return s
}

// obtain returns the state for a packet, and makes one that never expires if there is none.
func (t *stateTable) obtain(driver Driver, now sim.Time, seq int32) (s *repairState, isNew bool) {
	s = t.find(now, seq)
	if s != nil {
		return s, false
	}
	if 64*len(t.overflow) >= len(t.places) {
		t.rebuild(driver, now)
	}
	s = t.freePlace(now, seq)
	*s = repairState{seq: seq, askers: linkSet{others: s.askers.others[:0]}, expires: Never}
	return s, true
}

func (t *stateTable) freePlace(now sim.Time, seq int32) *repairState {
	s := &t.places[int(seq)&(len(t.places)-1)]
	if s.expires <= now {
		return s
	}
	if t.overflow == nil {
		t.overflow = map[int32]*repairState{}
	}
	if len(t.spare) == 0 {
		t.spare = append(t.spare, new(repairState))
	}
	s = t.spare[len(t.spare)-1]
	t.spare = t.spare[:len(t.spare)-1]
	t.overflow[seq] = s
	return s
}

// rebuild clears expired states out of the map. If that is not enough, it doubles the places.
func (t *stateTable) rebuild(driver Driver, now sim.Time) {
	for seq, s := range t.overflow {
		if s.expires <= now {
			delete(t.overflow, seq)
			t.spare = append(t.spare, s)
		}
	}
	if 128*len(t.overflow) < len(t.places) {
		return
	}
	old := *t
	*t = stateTable{places: make([]repairState, max(2*len(old.places), leastPlaces))}
	driver.Reserve(len(t.places) * bytesPerState)
	for _, s := range old.places {
		if s.expires > now {
			*t.freePlace(now, s.seq) = s
		}
	}
	for _, s := range old.overflow {
		*t.freePlace(now, s.seq) = *s
	}
}

// A dueSeq is a timer for one sequence number. Those of one duration fall due in the order of their making.
type dueSeq struct {
	at  sim.Time
	seq int32
}
