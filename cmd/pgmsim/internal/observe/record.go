package observe

import (
	"math"
	"net/netip"
	"slices"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/lists"
)

// A Record is what a receiver's own file says.
type Record struct {
	Name       string
	IsLog      bool
	First, End int32   // the packets that it covers
	Holes      []Span  // among those, where the capture has dropped everything
	Gaps       []int32 // those of them whose first copy it lacks, in order
	// IsPassive says that it loses packets and never asks.
	IsPassive bool
	// AskedThoughGot counts the packets that it has asked for, though the file says that it got them.
	AskedThoughGot int
	// DropShare is of the packets that the receiver got, and its capture did not.
	DropShare float64

	// Of a capture only.
	Asked       []int32 // in order
	LostAsks    int     // those of them that the publisher's capture has no NAK for in time
	Unrepaired  []int32 // the packets that it never got
	Clock       Clock
	MeanDelayMs float64

	address     netip.Addr
	isConfirmed bool   // its address is that of the NAKs in it
	routers     string // a sign of them
	notes       []string
}

// checkFits refuses a record that says the receiver got what it has asked for. If the record is surely its own,
// the host has dropped those packets after they were captured.
func (record *Record) checkFits(r *Receiver) error {
	const (
		fewest    = 5
		mostShare = 0.05
	)
	var asked, got int
	for _, ask := range r.Asks {
		if !record.Covers(ask.Packet) {
			continue
		}
		asked++
		if _, isGap := slices.BinarySearch(record.Gaps, ask.Packet); !isGap {
			got++
		}
	}
	record.AskedThoughGot = got
	if record.isConfirmed || got < fewest || float64(got) <= mostShare*float64(asked) {
		return nil
	}
	remedy := "check its address"
	if record.IsLog {
		remedy += ", and list every first copy that was missed, repaired or not"
	}
	return badinput.Errorf("%s: by this file, %s got %d of the %d packets that it has asked for; %s",
		record.Name, r.Address, got, asked, remedy)
}

// Covers reports whether the record tells of a packet. It takes nil.
func (record *Record) Covers(packet int32) bool {
	return record != nil && record.First <= packet && packet < record.End && !within(record.Holes, packet)
}

// MayLackCopies is true of a log, and of a capture that has dropped packets.
func (record *Record) MayLackCopies() bool {
	return record.IsLog || record.DropShare > 0 || len(record.Holes) > 0
}

// Packets counts those that it covers.
func (record *Record) Packets() int {
	return int(record.End-record.First) - lists.Sum(record.Holes, func(h Span) int { return int(h.End - h.First) })
}

// HasAsked reports whether the capture has a NAK for a packet.
func (record *Record) HasAsked(packet int32) bool {
	_, found := slices.BinarySearch(record.Asked, packet)
	return found
}

// HasDelays reports whether the record gives the delay of each packet. It takes nil.
func (record *Record) HasDelays() bool {
	return record != nil && record.Clock.Source != Unknown && !record.Clock.WasSet
}

// tellDropsFromLosses goes by the packets that nobody asked for. A gap there is the capture's own,
// unless the receiver is passive. That shows in more gaps among the packets that others have asked for.
func (s *Session) tellDropsFromLosses(record *Record, r *Receiver) {
	if record.routers != "" || s.HidesLosers() {
		return
	}
	var asked, unasked Share // with the gaps among them
	gaps := record.Gaps
	for packet := record.First; packet < record.End; packet++ {
		isGap := len(gaps) > 0 && gaps[0] == packet
		if isGap {
			gaps = gaps[1:]
		}
		kind := &unasked
		switch {
		case !s.ShowsNAKsFor(packet) || !record.Covers(packet):
			continue
		case s.request(packet) != nil || isGap && record.HasAsked(packet):
			kind = &asked
		}
		kind.All++
		if isGap {
			kind.Some++
		}
	}
	share := unasked.Fraction()
	const sigmas = 5
	byChance := share * float64(asked.All)
	isSilent := len(r.Asks) == 0 && len(record.Asked) == 0
	record.IsPassive = isSilent && float64(asked.Some) > byChance+sigmas*math.Sqrt(byChance+1)
	if !record.IsPassive {
		record.DropShare = share
	}
}
