package topology

import (
	"math"
	"slices"

	"pgmsim/internal/base/badinput"
	"pgmsim/topology/internal/graph"
)

// A LinkChange gives the link above a node of a tree other values. What is nil stays as it is.
type LinkChange struct {
	Node                  int
	DelayMs, BandwidthBps *float64 // of both directions
	Loss                  *float64 // of the way down
}

// WithLinks returns a tree of the same shape, on which some links differ. No route changes.
func (t *Tree) WithLinks(changes ...LinkChange) (*Tree, error) {
	changed := *t
	changed.links = slices.Clone(t.links)
	changed.upLinks = slices.Clone(t.upLinks)
	for _, c := range changes {
		if err := t.checkChange(c); err != nil {
			return nil, err
		}
		down := &changed.links[c.Node]
		c.applyToBothWays(down)
		if c.Loss != nil {
			down.Loss = *c.Loss
		}
		if changed.upLinks != nil {
			c.applyToBothWays(&changed.upLinks[c.Node].Link)
		}
		if first, end := t.Children(c.Node); first < end && t.IsInnerReceiver(first) {
			changed.links[first].BandwidthBps = down.BandwidthBps
		}
	}
	return &changed, nil
}

func (c LinkChange) applyToBothWays(way *Link) {
	if c.DelayMs != nil {
		way.DelayMs = *c.DelayMs
	}
	if c.BandwidthBps != nil {
		way.BandwidthBps = *c.BandwidthBps
	}
}

func (t *Tree) checkChange(c LinkChange) error {
	allows := func(x *float64, low, high float64) bool { return x == nil || low <= *x && *x <= high }
	switch {
	case c.Node < 1 || c.Node >= t.Len() || t.IsInnerReceiver(c.Node):
		return badinput.Errorf("a link is named by its lower end, which is a node of the tree below the sender")
	case !allows(c.DelayMs, 0, graph.MaxDelayMs) || !allows(c.Loss, 0, 1) ||
		!allows(c.BandwidthBps, graph.MinBandwidthBps, math.MaxFloat64):
		return badinput.Errorf("the link to %s is out of range; give it a delay of up to 1 hour, "+
			"a loss from 0 to 1, and a bandwidth of 1kbps or more", badinput.Quote(t.ID(c.Node)))
	}
	return nil
}
