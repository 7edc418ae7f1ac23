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
	Parity // ODATA or RDATA with OPT_PARITY. Its number is the first of its group
	NNAK
	POLL
	POLR

	Kinds = iota // how many there are
)

func (k Kind) String() string {
	names := [...]string{
		"ODATA", "RDATA", "NCF", "SPM", "NAK", "ACK", "SPMR", "PARITY", "NNAK", "POLL", "POLR", "unknown",
	}
	return names[min(k, Kinds)]
}

// GoesUp reports whether packets of this kind go towards the sender, unless an off-tree repairer has a part.
func (k Kind) GoesUp() bool { return k == NAK || k == ACK || k == SPMR || k == NNAK || k == POLR }

// IsData reports whether packets of this kind carry the payload of their number.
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
	// Gone marks an NCF whose server has given the packet up, and says why. RFC 3208 has no field for that.
	Gone *Fault
	// More are the numbers of a NAK or an NCF after its own, in rising order (9.3).
	More []int32
	// Backoff, in an NCF, is the NAK_BO_IVL that its hearers are to use (appendix E); or 0.
	Backoff sim.Time

	// GroupEnd is one past the last number of a transmission group (appendix A). It is in parity and in the NAKs
	// and NCFs for it, and in the last data and the SPMs of a short group.
	GroupEnd  int32
	Count     int32 // of a NAK or an NCF for parity: how many packets
	Index     int32 // of parity, among that of its group
	Proactive bool

	// Repairer is the off-tree repairer that a packet is to or from (9.5); or 0.
	Repairer Node
	// Bypass marks a NAK that is addressed past a repair server, and an NCF that comes from beyond one.
	Bypass bool

	SentAt sim.Time // under pgmcc, when the sender sent this original
	Acker  int32    // under pgmcc, the receiver that is to acknowledge this original
	Report Report   // of an ACK
}

var firstOnly = &Options{First: true}

// IsFirst reports whether this is data that its subgroup has not been sent before.
func (p Packet) IsFirst() bool { return p.Kind == ODATA || p.Options != nil && p.Options.First }

// IsGone reports whether this is an NCF for a packet that is given up.
func (p Packet) IsGone() bool { return p.Options != nil && p.Options.Gone != nil }

// IsForParity reports whether this is a NAK or an NCF for parity.
func (p Packet) IsForParity() bool { return p.Options != nil && p.Options.Count > 0 }

// IsProactive reports whether this is parity that nobody has asked for.
func (p Packet) IsProactive() bool { return p.Options != nil && p.Options.Proactive }

// Repairer returns the off-tree repairer that the packet is to or from, or 0.
func (p Packet) Repairer() Node {
	if p.Options == nil {
		return 0
	}
	return p.Options.Repairer
}

// Bypasses reports whether the packet has the mark of Options.Bypass.
func (p Packet) Bypasses() bool { return p.Options != nil && p.Options.Bypass }

// Bypassing returns the packet with that mark.
func (p Packet) Bypassing() Packet {
	p.ownOptions().Bypass = true
	return p
}

// ownOptions gives the packet options that it shares with no other, so that they may be changed.
func (p *Packet) ownOptions() *Options {
	own := new(Options)
	if p.Options != nil {
		*own = *p.Options
	}
	p.Options = own
	return own
}

// More returns the numbers in the list of a NAK or an NCF.
func (p Packet) More() []int32 {
	if p.Options == nil {
		return nil
	}
	return p.Options.More
}

// Seqs returns all the numbers of a NAK or an NCF, in a new slice.
func (p Packet) Seqs() []int32 { return append([]int32{p.Seq}, p.More()...) }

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
