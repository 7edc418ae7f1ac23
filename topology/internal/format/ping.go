package format

import (
	"cmp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/prose"
	"pgmsim/internal/base/units"
	"pgmsim/topology/internal/graph"
)

// This file has the rules for measurements, in any format: what a ping table is, and what its repeated records mean.

// markRoundTrips finds a ping's summary among the fields of a record: a mean beside an extreme or a deviation, or
// the counts of probes. Its times are round trips, unless a name tells them apart.
func markRoundTrips[T attr | field](record []T, fieldIn func(*T) *field) {
	var has [meanings]bool
	var hasTypical, hasSpread, namesRoundTrip bool
	for i := range record {
		f := fieldIn(&record[i])
		has[f.meaning] = true
		hasTypical = hasTypical || f.statistic == typical
		hasSpread = hasSpread || f.statistic == spread
		namesRoundTrip = namesRoundTrip || f.roundTrip
	}
	isSummary := hasTypical && hasSpread || has[probesSent] && has[probesReceived]
	for i := 0; isSummary && !namesRoundTrip && i < len(record); i++ {
		f := fieldIn(&record[i])
		if f.statistic == typical && !has[delay] {
			f.meaning = delay
			f.suspect = false
		}
		f.roundTrip = f.meaning == delay && !f.saysOneWay
	}
}

// marksSample is true for the name of what tells one measurement of a link from the next.
func marksSample(name string) bool {
	return slices.ContainsFunc(wordsOf(name), func(word string) bool {
		return isWordOf(word, "timestamp", "datetime", "date", "ts", "epoch", "hour", "seq", "sample")
	}) || isWordOf(name, "time", "run")
}

// A sample is one record of a way between two nodes.
type sample struct {
	graph.Link
	probes float64 // that it sent; 1 if it does not say
}

type way struct{ from, to int32 }

func (s sample) way() way { return way{from: s.From, to: s.To} }

// mergeSamples makes one link of the measurements of each way. One that got no answer has lost all its probes.
func (b *builder) mergeSamples() {
	if !b.hasSamples || b.isMatrix {
		return
	}
	byWay := map[way][]sample{}
	var repeats []int32
	for i, l := range b.Links {
		s := sample{Link: l, probes: cmp.Or(b.probes[int32(i)], 1)}
		if byWay[s.way()] != nil {
			repeats = append(repeats, int32(i))
		}
		byWay[s.way()] = append(byWay[s.way()], s)
	}
	b.removeLinks(repeats)
	b.unanswered = slices.DeleteFunc(b.unanswered, func(s sample) bool {
		if byWay[s.way()] != nil {
			byWay[s.way()] = append(byWay[s.way()], s)
		}
		return byWay[s.way()] != nil
	})
	var merged [][]sample
	for i, l := range b.Links {
		if samples := byWay[way{from: l.From, to: l.To}]; len(samples) > 1 {
			b.Links[i] = b.meanOf(samples)
			merged = append(merged, samples)
		}
	}
	if merged != nil {
		b.note("repeated records are samples of one link, which gets their mean delay and loss: "+
			"on %s, as the %d from %s to %s", prose.Counted(len(merged), "link"), len(merged[0]),
			b.Quoted(merged[0][0].From), b.Quoted(merged[0][0].To))
	}
}

// meanOf counts a sample with no time and no loss as lost. If the others tell of no loss, each is one probe that came.
func (b *builder) meanOf(samples []sample) graph.Link {
	mean := func(value func(sample) float64, weight func(sample) float64) float64 {
		known := lists.Filter(samples, func(s sample) bool { return graph.Known(value(s)) })
		return units.Round(stat.Mean(lists.Map(known, value), lists.Map(known, weight)))
	}
	once := func(sample) float64 { return 1 }
	l := samples[0].Link
	l.DelayMs = mean(func(s sample) float64 { return s.DelayMs }, once)
	l.BandwidthBps = mean(func(s sample) float64 { return s.BandwidthBps }, once)
	isLost := func(s sample) bool { return graph.Known(l.DelayMs) && !graph.Known(s.DelayMs) && !graph.Known(s.Loss) }
	tellsLoss := slices.ContainsFunc(samples, func(s sample) bool { return graph.Known(s.Loss) })
	hasLost := slices.ContainsFunc(samples, isLost) && !b.ignores[loss]
	l.Loss = mean(func(s sample) float64 {
		switch {
		case hasLost && isLost(s):
			return 1
		case hasLost && !tellsLoss:
			return 0
		}
		return s.Loss
	}, func(s sample) float64 { return s.probes })
	return l
}

// noteDelayField says what a measured time was taken for.
func (b *builder) noteDelayField() {
	name := badinput.Quote(b.delayField.name)
	isPlain := containsAny(strings.ToLower(name), "rtt", "round", "ping", "two", "matrix")
	switch {
	case b.delayField.roundTrip && (isPlain || b.isMatrix):
		b.note("each delay is half the round trip in %s", name)
	case b.delayField.roundTrip:
		b.note("each delay is half the round trip in %s, as this is what ping reports "+
			"(if it is one way, rename it one_way_delay)", name)
	case b.delayField.saysOneWay || b.isMatrix || b.delayField.meaning != delay:
	case b.delayField.statistic != noStatistic || b.hasSamples || quantityOf([]string{b.fileName}).roundTrip:
		b.note("%s is read as one way (if it is a round trip, as ping reports, rename it rtt)", name)
	}
}
