package fast

import (
	"context"

	"pgmsim/internal/base/fifo"
	"pgmsim/pgm/internal/role"
	"pgmsim/pgm/internal/session"
	"pgmsim/sim"
)

// Shortcut: a large tree is cut into zones at its repair servers. A zone runs alone for an epoch of time, and so
// stays in the processor's cache; then those below it do, side by side.
//
// It is exact because no NAK passes a repair server, so that nothing in a zone depends on those below.
// The server's Receiver stays in the upper zone, and all that it relays waits in an inbox for its Repairer.

// A region is the place of a zone, which exists only from its first epoch to its last.
type region struct {
	head  int // a node of the tree
	nodes int
	below []*region
	inbox *fifo.Queue[arrival] // in the zone above; nil for the sender's
	zone  *zone
}

// canCut is false if something does go up through a repair server, or if a late SPM could fill a queue
// or set the pace of repairs. It is false too for a listener to deliveries, whose order must not depend on the workers.
func canCut(s *session.Session) bool {
	goesUp := s.Scheme != session.NoScheme || s.Repairer.NullNAKs || s.Receiver.SPMRequest > 0
	heedsSPMs := s.HasQueueLimits || s.Sender.Pace != role.AtOnce
	return !goesUp && !heedsSPMs && s.Collector.OnDelivery == nil
}

// cut returns the regions by their heads. Each but the sender's has at least so many nodes.
func cut(p *session.Plan, leastNodes int) map[int]*region {
	regions := map[int]*region{}
	uncut := make([]int32, len(p.Parts))
	for v := len(p.Parts) - 1; v > 0; v-- {
		if p.Parts[v] == session.RepairServer && int(uncut[v]) >= leastNodes {
			regions[v] = &region{head: v, nodes: int(uncut[v])}
			uncut[v] = 0
		}
		uncut[p.Tree.Parent(v)] += uncut[v] + 1
	}
	regions[0] = &region{nodes: int(uncut[0])}
	return regions
}

// open makes a region's zone, and connects those below.
func (r *run) open(g *region) {
	isTop := func(v int) bool { return r.Parts[v] == session.RepairServer && r.regions[v] != nil }
	z := newZone(r.Session, g.head, isTop)
	g.zone = z
	for i := 1; i < len(z.nodes); i++ {
		if isTop(int(z.nodes[i])) {
			below := r.regions[int(z.nodes[i])]
			below.inbox = r.spareInbox()
			z.servers[z.net.Node(i)].remoteInbox = below.inbox
			g.below = append(g.below, below)
		}
	}
}

// spareInbox is empty, and has room for an epoch's packets and a tenth more for its SPMs.
func (r *run) spareInbox() *fifo.Queue[arrival] {
	if inbox, ok := r.spareInboxes.Get().(*fifo.Queue[arrival]); ok {
		return inbox
	}
	packets := min(r.Packets+r.LateSPMs, r.Partitioning.EpochPackets)
	return fifo.WithRoom[arrival](packets + packets/10)
}

// advance runs a region's zone through an epoch, and ends it after the last.
func (r *run) advance(ctx context.Context, g *region, until sim.Time) error {
	z := g.zone
	if g.inbox != nil {
		z.takeInbox(g.inbox)
	}
	if err := z.run(ctx, until, func(sim.Time) {}); err != nil {
		return err
	}
	if z.Meter.Exhausted() {
		return ErrOutOfMemory
	}
	if until != role.Never {
		return nil
	}
	z.finish()
	if g.inbox != nil {
		*g.inbox = z.servers[top].inbox
		g.inbox.Clear()
		r.spareInboxes.Put(g.inbox)
	}
	g.zone = nil
	g.inbox = nil
	return nil
}
