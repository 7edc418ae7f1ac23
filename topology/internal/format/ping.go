package format

import (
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

// marksCircuit is true for the name of what tells parallel links apart.
func marksCircuit(name string) bool {
	return slices.ContainsFunc(wordsOf(name), func(word string) bool {
		return isWordOf(word, "key", "circuit", "provider", "isp", "carrier", "interface", "medium")
	}) || isWordOf(name, "link", "path")
}

// A sample is one record of a way between two nodes.
type sample struct {
	graph.Link
	sampleFacts
}

// sampleFacts are what a link does not keep of its record.
type sampleFacts struct {
	probes  float64 // that it sent; 0 if it does not say
	circuit string
}

func sampleFactsOf(c *chosen, attrs []attr) (facts sampleFacts) {
	if c[probesSent] != nil && numberOrUnknown(c[probesSent].value) > 0 {
		facts.probes = numberOrUnknown(c[probesSent].value)
	}
	for i := range attrs {
		if attrs[i].marksCircuit {
			facts.circuit += attrs[i].value + "\n"
		}
	}
	return facts
}

type way struct {
	from, to int32
	circuit  string
}

// wayOf takes records of different rates for parallel links, unless they have times.
func (b *builder) wayOf(s sample) way {
	if graph.Known(s.BandwidthBps) && !b.hasTimes {
		s.circuit += units.Format(s.BandwidthBps)
	}
	return way{from: s.From, to: s.To, circuit: s.circuit}
}

// mergeSamples makes one link of the measurements of each way. One that got no answer has lost all its probes.
func (b *builder) mergeSamples() {
	if b.isMatrix || !b.hasTimes && (!b.hasSamples || b.isMultigraph) {
		return
	}
	byWay := map[way][]sample{}
	var ways []way // of the links that stay
	var repeats []int32
	for i, l := range b.Links {
		s := sample{Link: l, sampleFacts: b.sampleFacts[int32(i)]}
		w := b.wayOf(s)
		if byWay[w] == nil {
			ways = append(ways, w)
		} else {
			repeats = append(repeats, int32(i))
		}
		byWay[w] = append(byWay[w], s)
	}
	b.removeLinks(repeats)
	b.unanswered = slices.DeleteFunc(b.unanswered, func(s sample) bool {
		w := b.wayOf(s)
		if byWay[w] != nil {
			byWay[w] = append(byWay[w], s)
		}
		return byWay[w] != nil
	})
	var merged [][]sample
	for i, w := range ways {
		if samples := byWay[w]; len(samples) > 1 {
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
	anyHasTime := slices.ContainsFunc(samples, func(s sample) bool { return s.DelayMs > 0 })
	for i, s := range samples { // some programs log a probe that failed with a time of 0
		if s.DelayMs == 0 && anyHasTime {
			samples[i].DelayMs = graph.Unknown
		}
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
	}, func(s sample) float64 { return max(s.probes, 1) })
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
	case b.delayField.statistic != noStatistic || b.hasSamples || b.hasTimes ||
		quantityOf([]string{b.fileName}).roundTrip:
		b.note("%s is read as one way (if it is a round trip, as ping reports, rename it rtt)", name)
	}
}
