package format

import (
	"cmp"
	"slices"
	"strings"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/units"
	"pgmsim/topology/internal/graph"
)

// chosen holds, for each meaning, the attribute that a link uses, or nil.
type chosen [meanings]*attr

// link adds a link, and its ends if they are new.
func (b *builder) link(from, to string, way direction, attrs ...attr) {
	u := b.place(from)
	v := b.place(to)
	if b.err != nil {
		return
	}
	l := graph.NewLink(u, v)
	markRoundTrips(attrs, func(a *attr) *field { return &a.field })
	var c chosen
	b.choose(&c, attrs)
	facts := sampleFactsOf(&c, attrs)
	if b.isUnanswered(&c, attrs) {
		b.unanswered = append(b.unanswered, sample{Link: l, sampleFacts: facts})
		return
	}
	if facts != (sampleFacts{}) {
		b.sampleFacts[b.nextLink()] = facts
	}
	if c[oneWay] != nil {
		way = directedIf(isTrue(c[oneWay].value))
	}
	l.OneWay = way == forwardOnly
	for _, a := range c {
		if a != nil {
			b.setValue(&l, a)
		}
	}
	b.deriveValues(&l, &c)
	b.isUnsaid = append(b.isUnsaid, way == unsaid)
	b.fail(b.AddLink(l))
}

// choose prefers a link's own attribute to a default, then the lower rank, and then the later one.
func (b *builder) choose(c *chosen, attrs []attr) {
	// Where the Topology Zoo gives a rate, it spells it out in several other attributes too.
	isZooRate := func(a attr) bool { return a.name == "LinkSpeedRaw" }
	hasZooRate := slices.ContainsFunc(attrs, isZooRate)
	for i := range attrs {
		a := &attrs[i]
		b.hasSamples = b.hasSamples || a.roundTrip || a.statistic != noStatistic
		b.hasTimes = b.hasTimes || a.marksSample
		isLabel := (a.meaning == fromLabel || a.meaning == toLabel) && a.value != "" // which may be "NA"
		switch {
		case b.ignores[a.meaning], !isLabel && isBlank(a.value):
		case a.meaning == ignored && hasZooRate && strings.HasPrefix(a.name, "Link"):
		case a.meaning <= toNode, a.meaning >= label:
			b.passOver(*a, ofLinks)
		case c[a.meaning] == nil:
			c[a.meaning] = a
		case outranks(c[a.meaning], a):
			b.passOverRival(a, c[a.meaning])
		default:
			b.passOverRival(c[a.meaning], a)
			c[a.meaning] = a
		}
	}
}

func outranks(a, other *attr) bool {
	if a.isDefault != other.isDefault {
		return other.isDefault
	}
	return a.rank < other.rank
}

func (b *builder) passOverRival(loser, winner *attr) {
	isOverride := loser.name == winner.name && (loser.isDefault || loser.value == winner.value)
	if !isOverride {
		b.passOver(*loser, ofLinks)
	}
}

// isUnanswered reports whether the record is of a probe that never came back, and so of no link.
func (b *builder) isUnanswered(c *chosen, attrs []attr) bool {
	if c[delay] != nil && meansNoAnswer(c[delay].value) {
		return true
	}
	if c[delay] != nil && c[delay].roundTrip && numberOrUnknown(c[delay].value) == -1 {
		return true
	}
	if !losesAll(c) || b.ignores[delay] {
		return false
	}
	if c[delay] != nil && !(numberOrUnknown(c[delay].value) <= 0) {
		return false
	}
	// In the native column, a link that loses all is meant as written.
	return slices.ContainsFunc(attrs, func(a attr) bool { return a.meaning == delay && a.name != "delay_ms" })
}

func meansNoAnswer(text string) bool {
	if text != "" && '0' <= text[0] && text[0] <= '9' { // as nearly all do, which spares them the words
		return false
	}
	return isWordOf(text, "*", "inf", "infinity", "∞", "timeout", "timed out", "unreachable", "no reply", "lost")
}

func losesAll(c *chosen) bool {
	if c[loss] == nil {
		return lossOfProbes(c) == 1
	}
	if !strings.Contains(c[loss].value, "1") {
		return false // the usual case, known without parsing
	}
	value, unit, _ := units.Split(c[loss].value)
	return value == units.PercentInOne || value == 1 && unit == "" && c[loss].factor != units.Percent
}

// lossOfProbes is Unknown unless the record counts what was sent and what came back.
func lossOfProbes(c *chosen) float64 {
	if c[probesSent] == nil || c[probesReceived] == nil {
		return graph.Unknown
	}
	sent := numberOrUnknown(c[probesSent].value)
	received := numberOrUnknown(c[probesReceived].value)
	if sent > 0 && received >= 0 && received <= sent {
		return (sent - received) / sent
	}
	return graph.Unknown
}

// deriveValues gives a link the delay of its length and the loss of its probes, if it has no others.
func (b *builder) deriveValues(l *graph.Link, c *chosen) {
	if c[delay] == nil && c[distanceKm] != nil {
		km := numberOrUnknown(c[distanceKm].value)
		if km >= 0 {
			l.DelayMs = km / graph.KmPerMs
		} else {
			b.setAside(c[distanceKm].name, ofLinks)
		}
	}
	if c[loss] != nil {
		return
	}
	l.Loss = lossOfProbes(c)
	if graph.Known(l.Loss) {
		b.countsProbes = true
		b.hasSamples = true
		return
	}
	for _, count := range []*attr{c[probesSent], c[probesReceived]} {
		if count != nil {
			b.setAside(count.name, ofLinks)
		}
	}
}

func (b *builder) setValue(l *graph.Link, a *attr) {
	switch a.meaning {
	case delay:
		b.setDelay(l, a)
	case loss:
		b.setLoss(l, a)
	case bandwidth:
		b.setBandwidth(l, a)
	case weight:
		value := numberOrUnknown(a.value)
		if value >= 0 {
			l.Weight = value
		} else {
			b.passOver(*a, ofLinks)
		}
	case caveat:
		b.caveats.add(a.value)
	case fromLabel:
		b.SetLabel(l.From, a.value)
	case toLabel:
		b.SetLabel(l.To, a.value)
	case fromLoss:
		b.setNodeLoss(l.From, *a)
	case toLoss:
		b.setNodeLoss(l.To, *a)
	case toReceives:
		b.Nodes[l.To].Receives = b.Nodes[l.To].Receives || isTrue(a.value)
	}
}

// nextLink is the place of the link that is being read.
func (b *builder) nextLink() int32 { return int32(len(b.Links)) }

func (b *builder) setDelay(l *graph.Link, a *attr) {
	value := numberOrUnknown(a.value)
	factor := cmp.Or(a.factor, b.userFactor[delay])
	b.programHints.seeValue(a, graph.Known(value))
	switch {
	case !graph.Known(value):
		ms, err := units.Ms(a.value)
		b.fail(err)
		l.DelayMs = ms
	case value < 0:
		b.failf("the delay %s is negative; write 0 or more", badinput.Quote(a.value))
	case factor == 0:
		l.DelayMs = value
		b.bare.delays = append(b.bare.delays, b.nextLink())
	default:
		l.DelayMs = units.Scale(value, factor)
	}
	if a.roundTrip {
		l.DelayMs /= 2
	}
	if !b.delayField.roundTrip {
		b.delayField = a.field
	}
}

func (b *builder) setLoss(l *graph.Link, a *attr) {
	value, isBare := b.readLoss(a)
	l.Loss = value
	if isBare && value > 0 {
		b.bare.losses = append(b.bare.losses, b.nextLink())
	}
}

func (b *builder) setNodeLoss(v int32, a attr) {
	if _, _, ok := units.Split(a.value); !ok {
		b.passOver(a, ofNodes)
		return
	}
	value, isBare := b.readLoss(&a)
	b.SetNodeLoss(v, value)
	if b.bare.isNodeLoss == nil {
		b.bare.isNodeLoss = map[int32]bool{}
	}
	b.bare.isNodeLoss[v] = isBare
}

// readLoss returns a fraction, or with isBare a number whose unit only the whole file can tell.
func (b *builder) readLoss(a *attr) (value float64, isBare bool) {
	value = numberOrUnknown(a.value)
	factor := cmp.Or(a.factor, b.userFactor[loss])
	text := a.value
	switch {
	case !graph.Known(value):
		b.programHints.lossInPercent = true
	case factor == units.Percent:
		text += "%"
	case factor == 0 && value > 0 && value <= units.PercentInOne:
		b.programHints.seeValue(a, true)
		b.bare.seeLoss(value, b.line)
		return value, true
	}
	value, err := units.Fraction(text)
	b.fail(err)
	return value, false
}

func (b *builder) setBandwidth(l *graph.Link, a *attr) {
	value := numberOrUnknown(a.value)
	factor := cmp.Or(a.factor, b.userFactor[bandwidth])
	b.programHints.seeValue(a, graph.Known(value))
	switch {
	case !graph.Known(value):
		l.BandwidthBps = b.bandwidthOf(a.value)
	case value <= 0: // how many files say that they do not know
		b.unusableBandwidths++
	case factor == 0:
		l.BandwidthBps = value
		b.bare.bandwidths = append(b.bare.bandwidths, b.nextLink())
	default:
		l.BandwidthBps = units.Scale(value, factor)
	}
}

// bandwidthOf also takes "10G". A name such as OC-192 is no reason to refuse the file.
func (b *builder) bandwidthOf(text string) float64 {
	for _, unit := range []string{"", "bps"} {
		if bps, err := units.Bps(strings.TrimSpace(text) + unit); err == nil {
			return bps
		}
	}
	b.unusableBandwidths++
	return graph.Unknown
}
