package infer

import (
	"math"
	"slices"

	"pgmsim/cmd/pgmsim/internal/observe"
	"pgmsim/internal/base/lists"
)

// figures are a session's, captured or simulated. One that is not known is NaN.
type figures struct {
	sent, naks, asked, repairs, parity, incomplete float64

	// meanDelayMs is of the receivers' means, so that a short capture counts as much as a long one.
	meanDelayMs float64
	makespans   observe.Makespans
}

// A figure has the name of its column in runs.csv.
type figure struct {
	name, label string
	isCount     bool
	of          func(*figures) float64
}

const incompleteColumn = "incomplete_packets"

var figureTable = []figure{
	{name: "sent_packets", label: "packets sent", isCount: true, of: func(f *figures) float64 { return f.sent }},
	{name: "sender_naks", label: "NAKs at the sender", isCount: true, of: func(f *figures) float64 { return f.naks }},
	{name: "sender_asked", label: "packets asked for", isCount: true, of: func(f *figures) float64 { return f.asked }},
	{name: "sender_rdata", label: "repairs", isCount: true, of: func(f *figures) float64 { return f.repairs }},
	{name: "sender_parity", label: "parity packets", isCount: true, of: func(f *figures) float64 { return f.parity }},
	{name: incompleteColumn, label: "never repaired", isCount: true,
		of: func(f *figures) float64 { return f.incomplete }},
	{name: "mean_delay_ms", label: "mean delay, ms", of: func(f *figures) float64 { return f.meanDelayMs }},
	{name: "mean_makespan_ms", label: "mean makespan, ms", of: func(f *figures) float64 { return f.makespans.MeanMs }},
	{name: "median_makespan_ms", label: "median makespan, ms",
		of: func(f *figures) float64 { return f.makespans.MedianMs }},
	{name: "p99_makespan_ms", label: "p99 makespan, ms", of: func(f *figures) float64 { return f.makespans.P99Ms }},
}

func (n *Inference) observed() figures {
	s := n.session
	f := figures{
		sent:       float64(len(s.Packets)),
		naks:       float64(s.Counts.NAKs),
		asked:      float64(s.Counts.Asked),
		repairs:    float64(s.Counts.Repairs),
		parity:     float64(s.Parity.Proactive + s.Parity.Repairs),
		incomplete: float64(len(n.unrepaired)),
		makespans:  n.makespans,
	}
	timed := lists.Filter(n.witnesses, func(w *witness) bool { return s.Delays != nil && w.Record.HasDelays() })
	f.meanDelayMs = lists.Sum(timed, func(w *witness) float64 { return w.Record.MeanDelayMs }) / float64(len(timed))
	if n.lacksNAKs() {
		f.naks = math.NaN()
		f.asked = math.NaN()
	}
	if s.Parity.IsUsed() { // neither shows in a capture
		f.asked = math.NaN()
		f.incomplete = math.NaN()
	}
	return f
}

// isLowerBound is true of the packets that were never repaired, unless every receiver has given a whole capture.
// One that gives a packet up does not tell the publisher.
func (n *Inference) isLowerBound(f figure) bool {
	lacksCapture := func(w *witness) bool { return w.Record == nil || w.Record.MayLackCopies() }
	return f.name == incompleteColumn && (n.witnesses == nil || slices.ContainsFunc(n.witnesses, lacksCapture))
}

// lacksNAKs is true of a capture of one direction.
func (n *Inference) lacksNAKs() bool {
	return n.session.Counts.NAKs == 0 && n.session.Counts.Repairs > 0
}

func (n *Inference) timedReceivers() int {
	if n.session.Delays == nil {
		return 0
	}
	return n.session.Delays.Receivers
}
