package pgm

import (
	"slices"

	"pgmsim/internal/base/badinput"
	"pgmsim/pgm/internal/session"
)

// repairers checks those off the tree, and those that fail.
func (c *checker) repairers(s *Scenario) {
	if len(s.Repairers)+len(s.Failures) == 0 {
		return
	}
	l := &layout{Scenario: s}
	l.assignParts()
	plan := session.Plan{Tree: s.Tree, Parts: l.parts}
	for _, v := range s.Repairers {
		if s.Tree.IsReceiver(v) {
			server := plan.ServerAbove(v)
			c.refuse(l.parts[server] != session.Router,
				"placement.repairers: no router can reach the receiver %s, whose NAKs go straight to %s; "+
					"add a node between the two to placement.routers, or name an inner node",
				badinput.Quote(s.Tree.ID(v)), badinput.Quote(s.Tree.ID(server)))
		}
	}
	failing := map[int]bool{}
	for _, f := range s.Failures {
		c.failure(l, f, failing[f.Node])
		failing[f.Node] = true
	}
}

func (c *checker) failure(l *layout, f Failure, isRepeated bool) {
	c.refuse(!isNode(l.Tree, f.Node), "failures: the tree has no node number %d", f.Node)
	if c.err != nil {
		return
	}
	name := badinput.Quote(l.Tree.ID(f.Node))
	repairs := l.parts[f.Node] == session.RepairServer || f.Node != 0 && slices.Contains(l.Repairers, f.Node)
	c.refuse(!repairs, "failures: %s is no repairer; name one, or add it to placement.repairers", name)
	c.refuse(isRepeated, "failures: %s is given twice; keep one", name)
	c.refuse(outside(f.At, 0, l.end()), "failures: %s fails outside the run; give a time within it", name)
}

// transients checks the receivers that join late or leave.
func (c *checker) transients(s *Scenario) {
	count := 0
	for _, h := range s.Hosts {
		name := badinput.Quote(s.Tree.ID(h.Node))
		c.refuse(outside(h.JoinsAt, 0, s.Traffic.Span()),
			"hosts: %s joins after sending has ended; set an earlier joins_at", name)
		c.refuse(h.LeavesAt != 0 && outside(h.LeavesAt, h.JoinsAt+1, maxTime),
			"hosts: %s does not leave after it joins; set a later leaves_at", name)
		c.refuse(h.JoinsAt > 0 && slices.Contains(s.Repairers, h.Node),
			"hosts: %s is a repairer, which has to be there from the start; remove its joins_at", name)
		c.refuse(h.Passive && slices.Contains(s.Repairers, h.Node),
			"hosts: %s is passive and sends nothing, so it cannot repair; "+
				"remove its passive, or take it out of placement.repairers", name)
		if h.isTransient() {
			count++
		}
	}
	c.refuse(count > 0 && count == len(s.Tree.Receivers()),
		"hosts: every receiver joins late or leaves, so a packet might have no makespan; let one stay throughout")
	c.refuse(s.changesRoutesOrMembers() && s.Traffic.Control.scheme() != session.NoScheme,
		"traffic.control %s does not know of receivers that join, leave or repair, or of failures; use cbr",
		s.Traffic.Control)
}

// changesRoutesOrMembers reports whether a NAK may go elsewhere than to a node's server, or a receiver be away.
func (s *Scenario) changesRoutesOrMembers() bool {
	return s.hasOffTreeRepairers() || len(s.Failures) > 0 || slices.ContainsFunc(s.Hosts, Host.isTransient)
}

func (s *Scenario) hasOffTreeRepairers() bool {
	return slices.ContainsFunc(s.Repairers, s.Tree.IsReceiver)
}

func (h Host) isTransient() bool { return h.JoinsAt > 0 || h.LeavesAt > 0 }
