package format

import (
	"math"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/prose"
	"pgmsim/topology/internal/graph"
)

// finish settles what only the whole file can.
func (b *builder) finish() {
	if len(b.Nodes) < b.counts.nodes || len(b.Links) < b.counts.links {
		b.failf("the header counts %d nodes and %d links, but the file holds %d and %d; "+
			"it may be cut short, so fetch it again or mend the header",
			b.counts.nodes, b.counts.links, len(b.Nodes), len(b.Links))
	}
	if len(b.Nodes) == 0 {
		b.failf("read as %s, it has no nodes or links; "+
			"add some, or set topology.format (--input-format)", b.Format)
	}
	for v, n := range b.Nodes {
		if b.mustDeclare && (v >= len(b.declared) || !b.declared[v]) {
			b.failf("a link ends at node %s, which the file does not list; "+
				"add the node or mend the link", badinput.Quote(n.ID))
			return
		}
	}
	b.dropDrawingPositions()
	b.settleBareDelays()
	b.settleBareBandwidths()
	b.settleBareLosses()
	b.checkLimits()
	b.noteDelayField()
	b.mergeSamples()
	if b.countsProbes {
		b.note("losses come from the counts of probes sent and received")
	}
	if len(b.NodeLoss) > 0 {
		b.note("the loss at %s counts on each path that starts at, passes or ends at one",
			prose.Counted(len(b.NodeLoss), "node"))
	}
	b.noteCaveats()
	b.noteUnused()
	b.noteLoops()
	b.settleDirections()
	b.noteCase()
}

func (b *builder) checkLimits() {
	for i := range b.Links {
		l := &b.Links[i]
		if l.DelayMs > graph.MaxDelayMs {
			b.failf("the link from %s to %s takes more than the limit of 1 hour; "+
				"check the unit of delay", b.Quoted(l.From), b.Quoted(l.To))
			return
		}
		if l.BandwidthBps < graph.MinBandwidthBps || math.IsInf(l.BandwidthBps, 0) {
			l.BandwidthBps = graph.Unknown
			b.unusableBandwidths++
		}
	}
	if b.unusableBandwidths > 0 {
		b.note("%d bandwidths are no rate of 1 kbit/s or more, and count as missing", b.unusableBandwidths)
	}
}

// dropDrawingPositions: one position off the globe shows that all are pixels, and
// NetworkX's layouts are fractions within 1 of the origin.
func (b *builder) dropDrawingPositions() {
	const (
		maxLatitude  = 90
		maxLongitude = 180
	)
	beyond := func(lat, lon float64) bool {
		return slices.ContainsFunc(b.Nodes, func(n graph.Node) bool {
			return math.Abs(n.Latitude) > lat || math.Abs(n.Longitude) > lon
		})
	}
	isFraction := func(n graph.Node) bool { return n.Placed() && n.Latitude != math.Trunc(n.Latitude) }
	isLayout := b.Format == "json" && !beyond(1, 1) && slices.ContainsFunc(b.Nodes, isFraction)
	if isLayout || beyond(maxLatitude, maxLongitude) {
		b.note("the positions are not degrees, so they give no delays")
		for v := range b.Nodes {
			b.Nodes[v].Latitude = graph.Unknown
			b.Nodes[v].Longitude = graph.Unknown
		}
	}
}

func (b *builder) noteLoops() {
	loops := 0
	var first int32
	for i := range b.Links {
		l := &b.Links[i]
		// An edge list has no other way to hold a node with no link.
		standsForNode := b.isUnsaid[i] && !graph.Known(l.DelayMs) && !graph.Known(l.Loss)
		if !l.IsLoop() || standsForNode {
			continue
		}
		if loops == 0 {
			first = l.From
		}
		loops++
	}
	if loops > 0 {
		b.note("left out %s from a node to itself, as at %s", prose.Counted(loops, "link"), b.Quoted(first))
	}
}

// fold is the same for names that differ only in case, or in how Unicode spells an accent.
func fold(name string) string { return strings.ToLower(norm.NFC.String(name)) }

// noteCase tells of ids that were probably meant as one.
func (b *builder) noteCase() {
	const mostShown = 3
	var pairs []string
	count := 0
	how := "case"
	byFolded := map[string]int32{} // only of ids that folding changes, which are few in a large file
	for v, n := range b.Nodes {
		folded := fold(n.ID)
		if folded == n.ID {
			continue
		}
		twin, ok := b.Find(folded)
		if !ok {
			twin, ok = byFolded[folded]
		}
		if !ok {
			byFolded[folded] = int32(v)
			continue
		}
		count++
		if !strings.EqualFold(n.ID, b.Nodes[twin].ID) {
			how = "case or the encoding of accents"
		}
		if count <= mostShown {
			pairs = append(pairs, b.Quoted(min(twin, int32(v)))+" and "+b.Quoted(max(twin, int32(v))))
		}
	}
	if count > mostShown {
		pairs = append(pairs, prose.Counted(count-mostShown, "more pair"))
	}
	if count > 0 {
		b.note("%s differ only in %s, and are read as different nodes", strings.Join(pairs, ", "), how)
	}
}
