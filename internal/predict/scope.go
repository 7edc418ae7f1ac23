package predict

import (
	"iter"
	"math"
)

// A scope is the part of a subgroup that one repair reaches: all that is behind one link of the server, or the
// whole subgroup. Routers that do not branch are left out, and their links joined.
type scope struct {
	server   int
	members  []member // the server first, and every parent before its children
	branches []branch
	links    int
	agents   int
	losers   float64 // the sum of the branches'
}

// A member is an agent, which is a receiver or a repair server, or else a fork: a router that branches.
// The scope's own server counts as a fork.
type member struct {
	node       int
	parent     int     // among the members
	branch     int     // among the branches
	loss       float64 // from the parent
	fromServer path
	isAgent    bool
	nakTiming  nakTiming // of an agent
	under      subtree

	// For the load on the way up to the parent.
	naks      float64 // for each packet, from all at and under it; known once the scope is solved
	slowestUp int     // the node under the link on which a NAK spends the longest
}

// miss is the chance that a copy from the server does not reach the member.
func (m *member) miss() float64 { return 1 - m.fromServer.down }

// anyLoss is the chance that a copy which reaches the parent does not reach all at and under the member.
func (m *member) anyLoss() float64 { return either(m.loss, m.under.anyLoss) }

// either is the chance of one or both of two independent events.
func either(a, b float64) float64 { return a + b - a*b }

// A subtree sums up a member and those under it, for a copy that reaches the member.
type subtree struct {
	children  int
	reached   float64 // the mean number of agents that the copy reaches
	nearestMs float64 // the shortest round trip of an agent
	roundMs   float64 // the shortest mean round of one
	anyLoss   float64 // the chance that the copy is lost on some link
	losses    float64 // the mean number of links on which it is

	// An agent needs miss / (1 - miss) repairs for each packet, and so is that much more likely to be the last.
	repairs      float64
	repairMisses float64 // each agent's repairs times its miss
}

var noAgents = subtree{nearestMs: math.Inf(1), roundMs: math.Inf(1)}

// typicalMiss is that of an agent which is still waiting.
func (t subtree) typicalMiss() float64 { return t.repairMisses / t.repairs }

func (t *subtree) add(child *member) {
	t.children++
	t.reached += (1 - child.loss) * child.under.reached
	t.nearestMs = min(t.nearestMs, child.under.nearestMs)
	t.roundMs = min(t.roundMs, child.under.roundMs)
	t.anyLoss = either(t.anyLoss, child.anyLoss())
	t.losses += child.loss + (1-child.loss)*child.under.losses
	t.repairs += child.under.repairs
	t.repairMisses += child.under.repairMisses
}

// A branch is all of a subgroup that is behind one link of the server.
type branch struct {
	crossings float64 // the mean number of links that a packet sent down it is put on
	losers    float64 // the mean number of its agents that such a packet does not reach
	busiest   int     // the node under the link on which such a packet spends the longest
	busyMs    float64 // that time, for each byte
}

// scopesOf yields the runs of a server's children, from first up to end, that are each at the head of one scope.
func (n *network) scopesOf(server int) iter.Seq2[int, int] {
	return func(yield func(first, end int) bool) {
		first, end := n.tree.Children(server)
		if n.settings.RepairToSubgroup {
			yield(first, end)
			return
		}
		for head := first; head < end; head++ {
			if !yield(head, head+1) {
				return
			}
		}
	}
}

func (n *network) newScope(isServer []bool, first, end int) *scope {
	s := &scope{server: n.tree.Parent(first)}
	s.members = []member{{node: s.server, fromServer: noPath, under: noAgents}}
	for head := first; head < end; head++ {
		s.branches = append(s.branches, branch{})
		n.descend(s, isServer, 0, head)
	}
	return s
}

// descend adds the first member at or under node v to the last branch, and then all that are under it.
func (n *network) descend(s *scope, isServer []bool, parent, v int) {
	m := member{node: v, parent: parent, branch: len(s.branches) - 1, under: noAgents, slowestUp: v}
	b := &s.branches[m.branch]
	above := s.members[parent].fromServer
	way := noPath
	for {
		b.addLink(m.node, above.down*way.down, n.link[m.node])
		way = way.then(n.link[m.node])
		if n.link[m.node].nakBusyMs() > n.link[m.slowestUp].nakBusyMs() {
			m.slowestUp = m.node
		}
		first, end := n.tree.Children(m.node)
		if isServer[m.node] || end-first != 1 {
			break
		}
		m.node = first
	}
	s.links += way.hops
	m.loss = 1 - way.down
	m.fromServer = above.then(way)
	m.isAgent = n.isAgent(isServer, m.node)

	at := len(s.members)
	if m.isAgent {
		m.nakTiming = n.nakTimingOver(m.fromServer)
		repairs := m.miss() / m.fromServer.down
		m.under = subtree{
			reached:      1,
			nearestMs:    m.nakTiming.roundTripMs,
			roundMs:      m.nakTiming.meanRoundMs(m.fromServer.answered()),
			repairs:      repairs,
			repairMisses: repairs * m.miss(),
		}
		b.losers += m.miss()
		s.losers += m.miss()
		s.agents++
		s.members = append(s.members, m)
	} else {
		s.members = append(s.members, m)
		first, end := n.tree.Children(m.node)
		for child := first; child < end; child++ {
			n.descend(s, isServer, at, child)
		}
	}
	s.members[parent].under.add(&s.members[at])
}

// addLink takes the link above a node, and the chance that a packet gets as far as its top.
func (b *branch) addLink(node int, reached float64, link path) {
	b.crossings += reached
	busyMs := reached * link.byteMs
	if busyMs > b.busyMs {
		b.busiest = node
		b.busyMs = busyMs
	}
}

// eachAgent yields the agents, with their places among the members.
func (s *scope) eachAgent(yield func(int, *member) bool) {
	for i := range s.members {
		if s.members[i].isAgent && !yield(i, &s.members[i]) {
			return
		}
	}
}
