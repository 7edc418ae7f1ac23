package format

import (
	"cmp"
	"slices"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/prose"
	"pgmsim/topology/internal/graph"
)

// A direction is what a file says of the way that a link goes.
type direction uint8

const (
	bothWays direction = iota
	forwardOnly
	unsaid // both ways, unless the other direction has a record of its own
)

func directedIf(directed bool) direction {
	if directed {
		return forwardOnly
	}
	return bothWays
}

// settleDirections gives each direction its own record where there are two, and tells of records that cannot count.
func (b *builder) settleDirections() {
	b.closeUnansweredWays()
	if b.ignores[oneWay] {
		for i := range b.Links {
			b.Links[i].OneWay = false
		}
	}
	var mirrors []int32
	surplus := 0
	var example graph.Link
	for group := range b.Repeats() {
		if b.isMirrored(group) {
			mirrors = append(mirrors, group[1])
			continue
		}
		if !b.ignores[oneWay] {
			b.splitDirections(group)
		}
		extra := b.surplusOf(group)
		if surplus == 0 {
			example = b.Links[group[0]]
		}
		surplus += extra
	}
	if surplus > 0 {
		b.note("of parallel links, as between %s and %s, only the one with the least delay counts, which leaves out %d",
			b.Quoted(example.From), b.Quoted(example.To), surplus)
	}
	if b.isMatrix { // a symmetric one is the same network as its list of links
		b.removeLinks(mirrors)
	}
}

func (b *builder) removeLinks(places []int32) {
	const removed = -1
	for _, i := range places {
		b.Links[i].From = removed
	}
	kept := b.isUnsaid[:0]
	for i := range b.Links {
		if b.Links[i].From != removed {
			kept = append(kept, b.isUnsaid[i])
		}
	}
	b.isUnsaid = kept
	b.Links = slices.DeleteFunc(b.Links, func(l graph.Link) bool { return l.From == removed })
}

// closeUnansweredWays keeps a link from leading back where a probe in that direction got no answer.
func (b *builder) closeUnansweredWays() {
	if len(b.unanswered) == 0 {
		return
	}
	first := b.unanswered[0]
	b.note("left out %s with no answer, as from %s to %s",
		prose.Counted(len(b.unanswered), "measurement"), b.Quoted(first.From), b.Quoted(first.To))
	closed := lists.Set(lists.Map(b.unanswered, func(s sample) way { return way{from: s.From, to: s.To} }))
	for i := range b.Links {
		l := &b.Links[i]
		if b.isUnsaid[i] && closed[way{from: l.To, to: l.From}] {
			l.OneWay = true
		}
	}
}

// isMirrored reports whether two records are one lossless link, written from each end.
func (b *builder) isMirrored(group []int32) bool {
	if len(group) != 2 || !b.isUnsaid[group[0]] || !b.isUnsaid[group[1]] {
		return false
	}
	there := &b.Links[group[0]]
	back := &b.Links[group[1]]
	// cmp.Compare, unlike ==, finds two unknown values equal.
	differ := cmp.Or(
		cmp.Compare(there.DelayMs, back.DelayMs),
		cmp.Compare(there.Loss, back.Loss),
		cmp.Compare(there.BandwidthBps, back.BandwidthBps),
		cmp.Compare(there.Weight, back.Weight),
	)
	return there.From == back.To && differ == 0 && !(there.Loss > 0)
}

func (b *builder) splitDirections(group []int32) {
	open := lists.Filter(group, func(i int32) bool { return b.isUnsaid[i] })
	if b.HasBothOrders(open) {
		for _, i := range open {
			b.Links[i].OneWay = true
		}
	}
}

// surplusOf counts the links between two nodes that are more than one in each direction.
func (b *builder) surplusOf(group []int32) int {
	var forward, backward int
	for _, i := range group {
		l := &b.Links[i]
		if !l.OneWay || l.From < l.To {
			forward++
		}
		if !l.OneWay || l.From > l.To {
			backward++
		}
	}
	return max(forward, backward) - 1
}
