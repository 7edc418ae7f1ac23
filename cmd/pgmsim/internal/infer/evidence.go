package infer

import (
	"cmp"
	"encoding/binary"
	"maps"
	"math/bits"
	"slices"

	"pgmsim/cmd/pgmsim/internal/tomography"
)

// A sample is some of a session's packets, with those of which the same was seen in one row.
type sample struct {
	*Inference
	silence *silence
	// edges are the packets at which some witness, or its record, starts or ends.
	edges []int32

	rows       []row
	places     map[string]int32 // of the rows
	neighbours map[[2]int32]int32
	packets    int
	isPartial  bool
	// Of the packets that were asked for, those whose NAKs the capture has dropped.
	asked, askerUnknown float64
}

type row struct {
	packet  int32 // the first of them
	marks   []mark
	packets float64
}

// A mark is a sign that a witness has lost a packet.
type mark struct {
	witness uint16
	isSure  bool // or else its capture may have dropped it
}

const blockPackets = 256

// newSample takes blocks of packets from all over the session, until it has them all or has about so many rows.
func (n *Inference) newSample(q *silence, mostRows int) *sample {
	p := &sample{Inference: n, silence: q, places: map[string]int32{}, neighbours: map[[2]int32]int32{}}
	for _, w := range n.witnesses {
		p.edges = append(p.edges, w.first, w.end)
		if w.Record != nil {
			p.edges = append(p.edges, w.Record.First, w.Record.End)
			for _, hole := range w.Record.Holes {
				p.edges = append(p.edges, hole.First, hole.End)
			}
		}
	}
	slices.Sort(p.edges)
	end := int32(len(n.session.Packets))
	width := bits.Len32(uint32(end-1) / blockPackets)
	for i := uint64(0); i < 1<<width && !p.isPartial; i++ {
		first := int32(bits.Reverse64(i)>>(64-width)) * blockPackets
		p.isPartial = first < end && len(p.rows) >= mostRows
		if first < end && !p.isPartial {
			p.addBlock(first, min(first+blockPackets, end))
		}
	}
	return p
}

func (p *sample) addBlock(first, end int32) {
	var marks [blockPackets][]mark
	for i, w := range p.witnesses {
		p.eachSign(w, first, end, func(packet int32, isSure bool) {
			marks[packet-first] = append(marks[packet-first], mark{witness: uint16(i), isSure: isSure})
		})
	}
	const none = -1
	before := int32(none)
	for packet := first; packet < end; packet++ {
		if !p.session.ShowsNAKsFor(packet) {
			before = none
			continue
		}
		own := marks[packet-first]
		p.packets++
		if p.silence.classes[packet] != unasked {
			p.asked++
			if own == nil {
				p.askerUnknown++
				continue
			}
		}
		place := p.add(packet, own)
		if own == nil {
			place = none
		}
		if before != none && place != none {
			p.neighbours[[2]int32{before, place}]++
		}
		before = place
	}
}

// eachSign gives each packet once, whether a witness's NAKs or its record show the loss.
func (p *sample) eachSign(w *witness, first, end int32, take func(packet int32, isSure bool)) {
	at, _ := w.FirstAskFrom(first)
	for ; at < len(w.asks) && w.asks[at].Packet < end; at++ {
		take(w.asks[at].Packet, true)
	}
	if w.Record == nil {
		return
	}
	gaps := w.Record.Gaps
	for at, _ = slices.BinarySearch(gaps, first); at < len(gaps) && gaps[at] < end; at++ {
		packet := gaps[at]
		_, isAsked := w.FirstAskFrom(packet)
		switch {
		case isAsked && w.asks != nil:
		case w.Record.DropShare == 0 || w.Record.HasAsked(packet):
			take(packet, true)
		case p.silence.classes[packet] != unasked:
			take(packet, false)
		}
	}
}

// add returns the packet's row.
func (p *sample) add(packet int32, marks []mark) int32 {
	period, _ := slices.BinarySearch(p.edges, packet+1)
	var buffer [64]byte
	key := binary.BigEndian.AppendUint16(buffer[:0], uint16(period))
	key = append(key, byte(p.classFor(packet, marks)))
	for _, m := range marks {
		key = binary.BigEndian.AppendUint16(key, m.witness)
		if !m.isSure {
			key = append(key, 0xff) // which starts no witness's number
		}
	}
	place, ok := p.places[string(key)]
	if !ok {
		place = int32(len(p.rows))
		p.places[string(key)] = place
		p.rows = append(p.rows, row{packet: packet, marks: marks})
	}
	p.rows[place].packets++
	return place
}

// classFor merges the waits where they have no bearing, as every witness's own record settles the matter.
func (p *sample) classFor(packet int32, marks []mark) waitClass {
	class := p.silence.classes[packet]
	if class == unasked || slices.ContainsFunc(marks, func(m mark) bool { return !m.isSure }) {
		return class
	}
	if slices.ContainsFunc(p.witnesses, func(w *witness) bool { return !w.Record.Covers(packet) }) {
		return class
	}
	return pastBackoff
}

func (p *sample) evidence(h haste) *tomography.Evidence {
	e := new(tomography.Evidence)
	var ifSilent []byClass
	for _, w := range p.witnesses {
		chances := p.silence.chances(p.Inference, w, h)
		ifSilent = append(ifSilent, chances)
		odds := make([]float64, len(p.rows))
		for i, r := range p.rows {
			switch {
			case w.Record.Covers(r.packet):
			case r.packet < w.first || r.packet >= w.end:
				odds[i] = 1
			default:
				odds[i] = chances[p.silence.classes[r.packet]]
			}
		}
		e.Odds = append(e.Odds, odds)
	}
	for i, r := range p.rows {
		class := p.silence.classes[r.packet]
		for _, m := range r.marks {
			e.Odds[m.witness][i] = tomography.Certain
			if !m.isSure {
				e.Odds[m.witness][i] = ifSilent[m.witness][class] / p.witnesses[m.witness].Record.DropShare
			}
		}
		e.Packets = append(e.Packets, r.packets)
		if r.marks == nil { // as many are left out of these as of the others, so that the shares stay true
			e.Packets[i] *= 1 - p.askerUnknown/max(p.asked, 1)
		}
	}
	pairs := slices.SortedFunc(maps.Keys(p.neighbours), func(a, b [2]int32) int {
		return cmp.Or(cmp.Compare(a[0], b[0]), cmp.Compare(a[1], b[1]))
	})
	for _, pair := range pairs {
		neighbours := tomography.Neighbours{First: pair[0], Second: pair[1], Count: p.neighbours[pair]}
		e.Neighbours = append(e.Neighbours, neighbours)
	}
	return e
}
