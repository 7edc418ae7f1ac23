package downstream

import (
	"cmp"
	"math"
	"slices"

	"pgmsim/internal/base/fifolink"
	"pgmsim/internal/base/lossdraw"
	"pgmsim/sim"
)

// This file is what acts on a link for a while. A link is watched, and so walked, only while a packet could meet that.

// A spell is a time in which a link is not as its class is. The instant at until is not in it.
type spell struct {
	link        sim.Node
	kind        spellKind
	from, until sim.Time
	// watchFrom is from, less the link's own delay: a packet that is on its way by then may arrive in the spell.
	watchFrom sim.Time
}

type spellKind uint8

const (
	outage   spellKind = iota // the link loses all that starts across it
	absence                   // its host is away, so nothing is put on it
	scripted                  // it counts its packets
)

// Cut has a link of a group lose all that starts across it from one time until another.
func (n *Net) Cut(g *Group, link sim.Node, from, until sim.Time) {
	n.addSpell(g, link, outage, from, until)
}

// Absent has nothing put on the link to a host from one time until another.
func (n *Net) Absent(g *Group, host sim.Node, from, until sim.Time) {
	n.addSpell(g, host, absence, from, until)
}

// Drop loses the nth packet of a kind, counted from 1, that is put on a link.
func (n *Net) Drop(g *Group, link sim.Node, kind uint8, nth int) {
	d := n.detailOf(link)
	if d.script == nil {
		d.script = new(fifolink.Script)
		n.addSpell(g, link, scripted, 0, math.MaxInt64)
	}
	d.script.Drop(kind, nth)
}

func (n *Net) addSpell(g *Group, v sim.Node, kind spellKind, from, until sim.Time) {
	l := &n.links[v]
	delayAbove := l.above.delay
	s := &spell{link: v, kind: kind, from: from - delayAbove, until: until - delayAbove, watchFrom: from - l.delay}
	l.isSpecial = true
	branch, _ := slices.BinarySearchFunc(g.Branches, v+1, func(b Span, v sim.Node) int {
		return cmp.Compare(b.last, v)
	})
	n.findEven(&g.Branches[branch])
	n.findEven(&g.Span)
	d := n.detailOf(v)
	d.spells = append(d.spells, s)
	at, _ := slices.BinarySearchFunc(g.coming, s, func(a, b *spell) int {
		return cmp.Compare(b.watchFrom, a.watchFrom)
	})
	g.coming = slices.Insert(g.coming, at, s)
}

func (d *detail) isIn(kind spellKind, at sim.Time) bool {
	for _, s := range d.spells {
		if s.kind == kind && s.from <= at && at < s.until {
			return true
		}
	}
	return false
}

// hasSpells reports whether a packet that every link is done with by a time could meet any.
func (g *Group) hasSpells(latest sim.Time) bool {
	return len(g.current) > 0 || len(g.coming) > 0 && g.coming[len(g.coming)-1].watchFrom <= latest
}

// watchSpells sets their links apart, and reports whether any has to be walked. A host that is surely away need not.
func (n *Net) watchSpells(g *Group, now, latest sim.Time) (mustWalk bool) {
	for len(g.coming) > 0 && g.coming[len(g.coming)-1].watchFrom <= latest {
		g.current = append(g.current, g.coming[len(g.coming)-1])
		g.coming = g.coming[:len(g.coming)-1]
	}
	if slices.ContainsFunc(g.current, func(s *spell) bool { return s.until <= now }) {
		n.endSpells(g, now)
	}
	for _, s := range g.current {
		l := &n.links[s.link]
		if !l.isUnderWatch {
			l.isUnderWatch = true
			n.setApart(s.link, l.last, g.anyBusy.classes > now)
		}
		isSurelyAway := s.kind == absence && s.from <= now && latest < s.until
		if s.kind == absence {
			n.absent.Put(s.link, isSurelyAway)
		}
		mustWalk = mustWalk || !isSurelyAway
	}
	return mustWalk
}

// endSpells leaves their links to rejoin by a walk.
func (n *Net) endSpells(g *Group, now sim.Time) {
	g.keepApartBusy(g.anyBusy.classes)
	g.current = slices.DeleteFunc(g.current, func(s *spell) bool {
		if s.until > now {
			return false
		}
		n.Taken.PassedSpell++
		n.links[s.link].isUnderWatch = false
		n.absent.Remove(s.link)
		return true
	})
}

// findBursts makes the set of bad links that of a slot. It holds until one of their chains changes.
func (n *Net) findBursts(g *Group, slot int64) {
	if g.sameBursts.From <= slot && slot < g.sameBursts.Until {
		n.Taken.KeptBursts++
		return
	}
	same := lossdraw.Spell{Until: math.MaxInt64}
	for _, v := range g.bursty {
		s := n.details[v].bursts.SpellAt(slot)
		n.bad.Put(v, s.IsBad)
		same.From = max(same.From, s.From)
		same.Until = min(same.Until, s.Until)
	}
	g.sameBursts = same
}
