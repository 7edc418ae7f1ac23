package format

import (
	"math"
	"slices"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/units"
	"pgmsim/topology/internal/graph"
)

// finish settles what only the whole file can.
func (b *builder) finish() error {
	if len(b.Nodes) == 0 {
		return badinput.Errorf("read as %s, it has no nodes or links; "+
			"add some, or set topology.format (--input-format)", b.Format)
	}
	for v, n := range b.Nodes {
		if b.mustDeclare && (v >= len(b.declared) || !b.declared[v]) {
			return badinput.Errorf("a link ends at node %s, which the file does not list; "+
				"add the node or mend the link", badinput.Quote(n.ID))
		}
	}
	b.dropDrawingPositions()
	b.settleBareDelays()
	b.settleBareBandwidths()
	for i := range b.Links {
		l := &b.Links[i]
		if l.DelayMs > graph.MaxDelayMs {
			return badinput.Errorf("the link from %s to %s takes more than the limit of 1 hour; "+
				"check the unit of delay",
				badinput.Quote(b.Nodes[l.From].ID), badinput.Quote(b.Nodes[l.To].ID))
		}
		if l.BandwidthBps < graph.MinBandwidthBps || math.IsInf(l.BandwidthBps, 0) {
			l.BandwidthBps = graph.Unknown
			b.unusableBandwidths++
		}
		l.OneWay = l.OneWay && !b.ignores[oneWay]
	}
	if b.unusableBandwidths > 0 {
		b.note("%d bandwidths are no rate of 1 kbit/s or more, and count as missing", b.unusableBandwidths)
	}
	if b.lossesInPercent && b.bareLosses {
		b.note("some losses are in %% and some have no unit, which is ambiguous; those are read as fractions " +
			"(topology.loss_unit or --loss-unit changes that)")
	}
	return nil
}

// dropDrawingPositions: one position off the globe shows that all are pixels, and
// NetworkX's layouts are fractions within 1 of the origin.
func (b *builder) dropDrawingPositions() {
	beyond := func(lat, lon float64) bool {
		return slices.ContainsFunc(b.Nodes, func(n graph.Node) bool {
			return math.Abs(n.Latitude) > lat || math.Abs(n.Longitude) > lon
		})
	}
	isFraction := func(n graph.Node) bool { return n.Placed() && n.Latitude != math.Trunc(n.Latitude) }
	const (
		maxLatitude  = 90
		maxLongitude = 180
	)
	isLayout := b.Format == "json" && !beyond(1, 1) && slices.ContainsFunc(b.Nodes, isFraction)
	if isLayout || beyond(maxLatitude, maxLongitude) {
		b.note("the positions are not degrees, so they give no delays")
		for v := range b.Nodes {
			b.Nodes[v].Latitude = graph.Unknown
			b.Nodes[v].Longitude = graph.Unknown
		}
	}
}

func (b *builder) settleBareDelays() {
	if len(b.bareDelays) == 0 {
		return
	}
	factor := b.fileFactor[delay]
	if factor == 0 {
		unit := "ms"
		isLarge := func(i int32) bool { return b.Links[i].DelayMs >= 1 }
		if b.secondsIfSmall && !slices.ContainsFunc(b.bareDelays, isLarge) {
			unit = "seconds"
		}
		factor, _ = units.MsPer(unit)
		b.note("delays have no unit and are read as %s (topology.delay_unit or --delay-unit changes that)", unit)
	}
	for _, i := range b.bareDelays {
		b.Links[i].DelayMs = units.Scale(b.Links[i].DelayMs, factor)
	}
}

func (b *builder) settleBareBandwidths() {
	if len(b.bareBandwidths) == 0 {
		return
	}
	factor := b.fileFactor[bandwidth]
	if factor == 0 {
		unit := "Mbit/s"
		const modemBps = 56000
		isSmall := func(i int32) bool { return b.Links[i].BandwidthBps < modemBps }
		if !slices.ContainsFunc(b.bareBandwidths, isSmall) {
			unit = "bit/s"
		}
		factor, _ = units.BpsPer(unit)
		b.note("bandwidths have no unit and are read as %s (topology.bandwidth_unit or --bandwidth-unit changes that)",
			unit)
	}
	for _, i := range b.bareBandwidths {
		b.Links[i].BandwidthBps = units.Scale(b.Links[i].BandwidthBps, factor)
	}
}
