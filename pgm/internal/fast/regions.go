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
// A request for an SPM does pass, but few are ever sent: the run then ends with a PassedUpError.

// A region is the place of a zone, which exists only from its first epoch to its last.
type region struct {
	head  int // a node of the tree
	nodes int
	below []*region
	inbox *fifo.Queue[arrival] // in the zone above; nil for the sender's
	zone  *zone
}

// Cuts reports whether a plan's tree would be cut up, if it has repair servers for that. It is not if much goes up
// through them, or if one member's lot depends on the whole run. Nor is it for a listener to deliveries, whose
// order must not depend on the workers.
func (p Partitioning) Cuts(plan *session.Plan, hasListener bool) bool {
	goesUp := plan.Scheme != session.NoScheme || plan.Repairer.NullNAKs
	isLarge := p != Partitioning{} && len(plan.Parts) >= p.LeastTreeNodes
	return isLarge && !goesUp && !plan.ChangesRoutesOrMembers && !hasListener
}

// cut returns the regions by their heads. Each but the sender's has at least so many nodes.
// Some repair servers, and so all above them, stay in the sender's.
func cut(p *session.Plan, leastNodes int, withSender []int) map[int]*region {
	stays := map[int]bool{}
	for _, v := range withSender {
		for ; v != 0; v = p.Tree.Parent(v) {
			stays[v] = true
		}
	}
	regions := map[int]*region{}
	uncut := make([]int32, len(p.Parts))
	for v := len(p.Parts) - 1; v > 0; v-- {
		if p.Parts[v] == session.RepairServer && int(uncut[v]) >= leastNodes && !stays[v] {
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

func (r *run) notePassedUp(server int) {
	r.passedUpLock.Lock()
	defer r.passedUpLock.Unlock()
	r.passedUp = append(r.passedUp, server)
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
		return ErrNeedsOnePiece
	}
	if z.hasPassedUp {
		r.notePassedUp(g.head)
	}
	if until != role.Never {
		return nil
	}
	r.finish(z)
	if g.inbox != nil {
		*g.inbox = z.servers[top].inbox
		g.inbox.Clear()
		r.spareInboxes.Put(g.inbox)
	}
	g.zone = nil
	g.inbox = nil
	return nil
}
