package role

import (
	"math/bits"
	"slices"

	"pgmsim/sim"
)

// A linkSet is some of a server's links: a bit for each of the first, and a sorted list for the rest of a hub's.
type linkSet struct {
	first  uint64
	others []Route
}

const linksAsBits = 64

func (s *linkSet) add(link Route) {
	if link < linksAsBits {
		s.first |= 1 << link
		return
	}
	at, found := slices.BinarySearch(s.others, link)
	if !found {
		s.others = slices.Insert(s.others, at, link)
	}
}

func (s *linkSet) has(link Route) bool {
	if link < linksAsBits {
		return s.first>>link&1 != 0
	}
	return slices.Contains(s.others, link)
}

// send sends a packet down each link, in order.
func (s *linkSet) send(now sim.Time, port Port, p Packet) {
	for left := s.first; left != 0; left &= left - 1 {
		port.Send(now, Route(bits.TrailingZeros64(left)), p)
	}
	for _, link := range s.others {
		port.Send(now, link, p)
	}
}
