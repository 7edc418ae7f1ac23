// Package observe reads what the captures of a PGM session show, with no model of the network.
package observe

import (
	"cmp"
	"net/netip"
	"slices"
	"sort"

	"pgmsim/internal/replay"
	"pgmsim/sim"
)

// A Session is what the publisher's capture has of one. Its packets are numbered from the first ODATA there,
// and its times count from that one's.
type Session struct {
	ID               replay.TSI
	Publisher, Group netip.Addr
	DataPort         uint16
	InUDP            bool
	FirstSeq         uint32

	Packets   []Packet
	Receivers []*Receiver // those that have asked, or have a Record, by address
	Counts    Counts
	// WindowPackets is the sender's window if its trailing edge moves, and else the least that it can be.
	WindowPackets int
	WindowMoves   bool
	Parity        Parity
	// Routers are the signs that PGM routers or repair servers stand between the publisher and the receivers.
	Routers []string
	Stack   Stack
	// Holes are where the publisher's capture has dropped everything for a while, or the NAKs that would tell.
	Holes  []Span
	Delays *Delays // of the receivers with a capture; nil without any
	Notes  []string

	startNs  int64    // by the publisher's clock
	end      sim.Time // of the capture
	settled  int32    // the packets whose first NAKs had time to come before that
	path     netip.Addr
	requests []request
	pauses   map[int32]sim.Time // when the first SPM after a packet left, if that was before the next
	ticks    []tick
	signs    signs
}

// A Span is some packets in a row. Its End is excluded.
type Span struct{ First, End int32 }

// within takes spans that are in order.
func within(spans []Span, packet int32) bool {
	at := sort.Search(len(spans), func(i int) bool { return spans[i].End > packet })
	return at < len(spans) && spans[at].First <= packet
}

// A Share is a count out of another.
type Share struct{ Some, All int }

// Fraction is 0 of none.
func (s Share) Fraction() float64 { return float64(s.Some) / float64(max(s.All, 1)) }

// A Packet is one ODATA.
type Packet struct {
	SentAt   sim.Time
	request  int32 // from 1, or 0 if nobody asked
	Bytes    uint16
	IsMissed bool // by the publisher's capture. Its time and size are then its neighbours'
}

// A request is a packet that somebody has asked for.
type request struct {
	firstAt     sim.Time // of the first NAK, or of the NCF or the repair if the capture missed that
	confirmedAt sim.Time // by the latest NCF; 0 if none
	owedSince   sim.Time // 0 unless a NAK has come since the last repair
	isRepaired  bool
}

// Counts are of the packets in the publisher's capture.
type Counts struct {
	NAKs, Asked, NCFs, Repairs int // Asked is the numbers in the NAKs
	Missed                     int // ODATA that the capture dropped
}

// Parity is what the session shows of appendix A.
type Parity struct {
	GroupPackets              int // 0 if no SPM tells
	IsOnDemand                bool
	Proactive, Repairs, Asked int // packets: of parity, and NAKs for it
}

// IsUsed is false if parity is only offered.
func (p Parity) IsUsed() bool { return p.Proactive+p.Repairs+p.Asked > 0 }

// A Receiver is an address that asks for packets, or that has a Record.
type Receiver struct {
	Address   netip.Addr
	NAKs      int       // that reached the publisher
	Asks      []Ask     // by packet
	RoundTrip RoundTrip // from its NAKs alone
	IsCrowded bool      // with gaps, so that it asks for hardly any early
	LateShare Share     // of its NAKs that were a packet's first: those so late that an earlier was lost
	Record    *Record   // nil if it has none
}

// An Ask is the arrival of a receiver's first NAK for a packet.
type Ask struct {
	Packet int32
	At     sim.Time
}

// Duration is from the first packet to the last.
func (s *Session) Duration() sim.Time { return s.Packets[len(s.Packets)-1].SentAt }

// AskedAt returns when the first NAK for a packet came, and so when the NCF left.
func (s *Session) AskedAt(packet int32) (at sim.Time, isAsked bool) {
	r := s.request(packet)
	if r == nil {
		return 0, false
	}
	return r.firstAt, true
}

func (s *Session) request(packet int32) *request {
	if int(packet) >= len(s.Packets) || s.Packets[packet].request == 0 {
		return nil
	}
	return &s.requests[s.Packets[packet].request-1]
}

// RevealedAt is when the first packet left that could show a receiver the loss of one. It is false if none did.
func (s *Session) RevealedAt(packet int32) (at sim.Time, isRevealed bool) {
	if at, ok := s.pauses[packet]; ok {
		return at, true
	}
	if int(packet)+1 == len(s.Packets) {
		return 0, false
	}
	return s.Packets[packet+1].SentAt, true
}

// HidesLosers reports whether the NAKs at the publisher fail to tell who has lost what.
func (s *Session) HidesLosers() bool {
	return s.Parity.IsUsed() || s.Routers != nil || s.Stack.AdaptsBackoff() || s.Stack.WindowCutsBackoff
}

// WindowTime is how long the sender's window lasts at the mean rate, or 0 if that is not known.
func (s *Session) WindowTime() sim.Time {
	if !s.WindowMoves {
		return 0
	}
	return s.Duration() / sim.Time(len(s.Packets)) * sim.Time(s.WindowPackets)
}

// packetOf is false for a number that is not in the capture's range.
func (s *Session) packetOf(seq uint32) (packet int32, ok bool) {
	return int32(seq - s.FirstSeq), int64(seq-s.FirstSeq) < int64(len(s.Packets))
}

// receiverAt adds the receiver if it is new.
func (s *Session) receiverAt(address netip.Addr) *Receiver {
	at, found := s.findReceiver(address)
	if !found {
		s.Receivers = slices.Insert(s.Receivers, at, &Receiver{Address: address})
	}
	return s.Receivers[at]
}

func (s *Session) findReceiver(address netip.Addr) (at int, found bool) {
	return slices.BinarySearchFunc(s.Receivers, address, func(r *Receiver, a netip.Addr) int {
		return r.Address.Compare(a)
	})
}

// FirstAskFrom returns the place of the first Ask for a packet or a later one.
func (r *Receiver) FirstAskFrom(packet int32) (at int, isForIt bool) {
	return slices.BinarySearchFunc(r.Asks, packet, func(a Ask, packet int32) int {
		return cmp.Compare(a.Packet, packet)
	})
}

// firstAsks sorts some by packet, and keeps the earliest for each.
func firstAsks(asks []Ask) []Ask {
	slices.SortFunc(asks, func(a, b Ask) int {
		return cmp.Or(cmp.Compare(a.Packet, b.Packet), cmp.Compare(a.At, b.At))
	})
	return slices.CompactFunc(asks, func(a, b Ask) bool { return a.Packet == b.Packet })
}

// quantile is by nearest rank, of sorted values.
func quantile[T any](sorted []T, share float64) T {
	const slack = 1e-9
	rank := int(share*float64(len(sorted)) + 1 - slack)
	return sorted[max(rank, 1)-1]
}
