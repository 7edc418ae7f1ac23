package pcap

import (
	"slices"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/pgmwire"
	"pgmsim/pgm"
	"pgmsim/sim"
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
		options = append(options, option{kind: pgmwire.OptNAKList, values: seqs})
	}
	if c.Backoff > 0 {
		microseconds := uint32(c.Backoff / sim.Microsecond)
		options = append(options, option{kind: pgmwire.OptNAKBackoff, values: []uint32{microseconds, 0}})
	}
	if c.Kind == pgm.POLR {
		repairer := []uint32{pgmwire.FamilyIPv4, w.address(c.Repairer)}
		options = append(options, option{kind: pgmwire.OptRedirect, values: repairer})
	}
	if c.Kind == pgm.SPM && w.hasParity() {
		options = append(options, w.parityParameters())
	}
	if c.GroupEnd > 0 && c.GroupEnd%group > 0 && c.ParityCount == 0 {
		size := []uint32{uint32(c.GroupEnd % group)}
		options = append(options, option{kind: pgmwire.OptCurrTGSize, values: size, isForReceiver: c.isODATA()})
	}
	if c.Kind == pgm.Parity && c.ParityIndex >= group {
		round := []uint32{uint32(c.ParityIndex / group)}
		options = append(options, option{kind: pgmwire.OptParityGrp, values: round, isForReceiver: true})
	}
	if w.settings.JoinHistory > 0 && (c.Kind == pgm.ODATA || c.Kind == pgm.SPM) {
		options = append(options, w.join(c))
	}
	return options
}

func (w *Writer) parityParameters() option {
	parameters := option{kind: pgmwire.OptParityPrm, values: []uint32{uint32(w.settings.FECGroup)}}
	if w.settings.FECProactive > 0 {
		parameters.bits |= pgmwire.ParityProactive
	}
	if w.settings.FECOnDemand {
		parameters.bits |= pgmwire.ParityOnDemand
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
	return option{kind: pgmwire.OptJoin, values: []uint32{uint32(first)}, isForReceiver: true}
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
			o.kind |= pgmwire.OptEnd
		}
		length := uint32(wordBytes * (1 + len(o.values)))
		all = append(all, o.kind<<24|length<<16|o.bits)
		all = append(all, o.values...)
	}
	total := uint32(wordBytes * (1 + len(all)))
	return append(words(pgmwire.OptLength<<24|wordBytes<<16|total), words(all...)...)
}
