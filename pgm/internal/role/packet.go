package role

import "pgmsim/sim"

// A Kind is a type of packet.
type Kind uint8

// The kinds.
const (
	ODATA Kind = iota
	RDATA
	NCF
	SPM
	NAK
	ACK
	SPMR

	Kinds = iota // how many there are
)

func (k Kind) String() string {
	return [...]string{"ODATA", "RDATA", "NCF", "SPM", "NAK", "ACK", "SPMR", "unknown"}[min(k, Kinds)]
}

// GoesUp reports whether packets of this kind go towards the sender.
func (k Kind) GoesUp() bool { return k == NAK || k == ACK || k == SPMR }

// IsData reports whether packets of this kind carry payload.
func (k Kind) IsData() bool { return k <= RDATA }

// A Packet is the fields of section 8 that the procedures read. The compiler keeps a struct of up to four fields
// in registers, so a fifth would slow every run by a quarter: put it in Options.
type Packet struct {
	Kind    Kind
	Seq     int32    // of an SPM, the leading edge
	Trail   int32    // of data and SPMs: the oldest packet that can still be repaired
	Options *Options // nil in most packets. Nobody changes them once they are sent
}

// Options are what few packets carry.
type Options struct {
	// First marks a repair that a repair server passes on, because it is its own first copy.
	First bool
	// Gone marks an NCF whose server has given the packet up. RFC 3208 has no field for that.
	Gone bool
	// More are the numbers of a NAK or an NCF after its own, in rising order (9.3).
	More []int32

	SentAt sim.Time // under pgmcc, when the sender sent this original
	Acker  int32    // under pgmcc, the receiver that is to acknowledge this original
	Report Report   // of an ACK
}

var (
	firstOnly = &Options{First: true}
	goneOnly  = &Options{Gone: true}
)

// IsFirst reports whether this is data that its subgroup has not been sent before.
func (p Packet) IsFirst() bool { return p.Kind == ODATA || p.Options != nil && p.Options.First }

// IsGone reports whether this is an NCF for a packet that is given up.
func (p Packet) IsGone() bool { return p.Options != nil && p.Options.Gone }

// More returns the numbers in the list of a NAK or an NCF.
func (p Packet) More() []int32 {
	if p.Options == nil {
		return nil
	}
	return p.Options.More
}

// listing returns a NAK or an NCF for some numbers, which it keeps.
func listing(kind Kind, seqs []int32) Packet {
	p := Packet{Kind: kind, Seq: seqs[0]}
	if len(seqs) > 1 {
		p.Options = &Options{More: seqs[1:]}
	}
	return p
}

// A Report is what an ACK tells a window scheme, beside its sequence number.
type Report struct {
	Serial int32 // counts the reports that a node sends or passes on
	Member int32 // who reports: a number that the scheme gave it

	// Under pgmcc.
	IsAcker  bool
	Received uint32 // a bit for the ACK's own number, and for each of the 31 before it
	Loss     float64

	// Under mtcp: the extremes among the servers at and below the reporter.
	LeastWindow     float64
	MostOutstanding int32
}
