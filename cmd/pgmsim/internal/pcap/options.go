package pcap

import (
	"slices"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/pgmwire"
	"pgmsim/pgm"
	"pgmsim/sim"
)

// The types of option (sections 9, 11.8 and 15.4).
const (
	optLength     = 0x00
	optNAKList    = 0x02
	optJoin       = 0x03
	optNAKBackoff = 0x04
	optRedirect   = 0x07
	optParityPrm  = 0x08
	optParityGrp  = 0x09
	optCurrTGSize = 0x0a
	optEnd        = 0x80
)

// The bits of OPT_PARITY_PRM, where Wireshark and OpenPGM have them. Section 11.8.1 has them the other way round.
const (
	parityProactive = 0x01
	parityOnDemand  = 0x02
)

type option struct {
	kind, bits    uint32
	values        []uint32
	isForReceiver bool // and not network-significant
}

// options has the network-significant ones first, as 9.1 demands.
func (w *Writer) options(c crossing) []option {
	var options []option
	group := w.settings.FECGroup
	if len(c.More) > 0 {
		seqs := lists.Map(c.More, func(seq int32) uint32 { return uint32(seq) })
		options = append(options, option{kind: optNAKList, values: seqs})
	}
	if c.Backoff > 0 {
		microseconds := uint32(c.Backoff / sim.Microsecond)
		options = append(options, option{kind: optNAKBackoff, values: []uint32{microseconds, 0}})
	}
	if c.Kind == pgm.POLR {
		options = append(options, option{kind: optRedirect, values: []uint32{pgmwire.FamilyIPv4, address(c.Repairer)}})
	}
	if c.Kind == pgm.SPM && w.hasParity() {
		options = append(options, w.parityParameters())
	}
	if c.GroupEnd > 0 && c.GroupEnd%group > 0 && c.ParityCount == 0 {
		size := []uint32{uint32(c.GroupEnd % group)}
		options = append(options, option{kind: optCurrTGSize, values: size, isForReceiver: c.isODATA()})
	}
	if c.Kind == pgm.Parity && c.ParityIndex >= group {
		round := []uint32{uint32(c.ParityIndex / group)}
		options = append(options, option{kind: optParityGrp, values: round, isForReceiver: true})
	}
	if w.settings.JoinHistory > 0 && (c.Kind == pgm.ODATA || c.Kind == pgm.SPM) {
		options = append(options, w.join(c))
	}
	return options
}

func (w *Writer) parityParameters() option {
	parameters := option{kind: optParityPrm, values: []uint32{uint32(w.settings.FECGroup)}}
	if w.settings.FECProactive > 0 {
		parameters.bits |= parityProactive
	}
	if w.settings.FECOnDemand {
		parameters.bits |= parityOnDemand
	}
	return parameters
}

// join has the first number that a receiver may ask for, if this is the first packet that it hears.
func (w *Writer) join(c crossing) option {
	heard := c.Seq
	if c.Kind == pgm.SPM {
		heard++
	}
	first := max(heard-w.settings.JoinHistory, c.Trail)
	return option{kind: optJoin, values: []uint32{uint32(first)}, isForReceiver: true}
}

func (w *Writer) flags(c crossing, options []option) uint32 {
	var flags uint32
	if len(options) > 0 {
		flags |= pgmwire.FlagOptions
	}
	if slices.ContainsFunc(options, func(o option) bool { return !o.isForReceiver }) {
		flags |= pgmwire.FlagNetworkSignificant
	}
	offersParity := c.Kind == pgm.POLR && w.settings.FECOnDemand
	if c.Kind == pgm.Parity || c.ParityCount > 0 || offersParity {
		flags |= pgmwire.FlagParity
	}
	if c.Kind == pgm.Parity && w.groups[c.Seq].vary {
		flags |= pgmwire.FlagVariableLength
	}
	return flags
}

// encode puts OPT_LENGTH before the options, and marks the last.
func encode(options []option) []byte {
	const wordBytes = 4
	if len(options) == 0 {
		return nil
	}
	var all []uint32
	for i, o := range options {
		if i == len(options)-1 {
			o.kind |= optEnd
		}
		length := uint32(wordBytes * (1 + len(o.values)))
		all = append(all, o.kind<<24|length<<16|o.bits)
		all = append(all, o.values...)
	}
	total := uint32(wordBytes * (1 + len(all)))
	return append(words(optLength<<24|wordBytes<<16|total), words(all...)...)
}
