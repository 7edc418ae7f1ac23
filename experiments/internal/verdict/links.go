package verdict

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/prose"
	"pgmsim/internal/duplex"
	"pgmsim/internal/record/pb"
	"pgmsim/pgm"
	"pgmsim/sim"
)

// This file has the causes that lie in the links. Each is known by its lower end.

func (r *run) ways(v int) duplex.Link { return duplex.Above(r.Tree, v, r.Links.UpLoss) }

// firstLinkTo returns the link nearest to the sender, on the way to a node, that passes a test; or 0.
func (r *run) firstLinkTo(v int, passes func(link int) bool) (first int) {
	for ; v != 0; v = r.Tree.Parent(v) {
		if passes(v) {
			first = v
		}
	}
	return first
}

func (r *run) isDead(v int) bool { return r.Tree.Link(v).Loss == 1 }

func (r *run) isCongested(v int) bool { return r.congested[v] != "" }

// fullQueue is the zero value if that queue has dropped nothing.
func (r *run) fullQueue(v int, up bool) pgm.FullQueue {
	at, _ := slices.BinarySearchFunc(r.FullQueues, v, func(q pgm.FullQueue, v int) int { return q.Node - v })
	for ; at < len(r.FullQueues) && r.FullQueues[at].Node == v; at++ {
		if r.FullQueues[at].Up == up {
			return r.FullQueues[at]
		}
	}
	return pgm.FullQueue{}
}

func (r *run) losesNAKs(v int) bool { return r.ways(v).Up.Loss > 0 || r.fullQueue(v, true).Drops > 0 }

func (r *run) nakCause(v int) Code {
	if r.ways(v).Up.Loss > 0 {
		return NAKsUnconfirmed
	}
	return NAKsOverflow
}

// findCongestion finds the links whose queues stayed full, or only grew.
func (r *run) findCongestion() {
	r.congested = map[int]Code{}
	if !r.isSustained() {
		return
	}
	for _, q := range r.FullQueues {
		switch {
		case 2*q.LongestBusy < r.Traffic.Span():
		case q.Up:
			r.congested[q.Node] = cmp.Or(r.congested[q.Node], NAKsOverflow)
		default:
			r.congested[q.Node] = RepairsOverflow
		}
	}
	for _, link := range r.Overloads {
		switch {
		case r.hasWindowScheme() || r.isCongested(link.Node): // a scheme fills queues to find its rate
		case link.Up:
			r.congested[link.Node] = NAKsOverflow
		case r.fullQueue(link.Node, false).Drops > 0:
			r.congested[link.Node] = r.overflowCause(link.Node)
		default:
			r.congested[link.Node] = RepairsFillLink
		}
	}
	r.findSlowLinks()
}

// unaskedBps is what the sender would send without any NAK or window: the data, and its proactive parity.
func (r *run) unaskedBps() float64 {
	dataBps := r.OfferedBps
	if r.LimitBps > 0 {
		dataBps = min(dataBps, r.LimitBps)
	}
	return dataBps * ParityFactor(&r.Settings)
}

// findSlowLinks follows that down the tree, where each link passes on no more than it carries.
func (r *run) findSlowLinks() {
	leastExcess := 1 + float64(noticeable)/float64(r.Traffic.Span())
	unaskedBps := r.unaskedBps()
	var passedBps []float64 // by node; made only if some link is slow enough to matter
	for v := 1; v < r.Tree.Len() && passedBps == nil; v++ {
		if r.Tree.Link(v).BandwidthBps < unaskedBps {
			passedBps = make([]float64, r.Tree.Len())
			passedBps[0] = unaskedBps
		}
	}
	for v := 1; v < len(passedBps); v++ {
		link := r.Tree.Link(v)
		arrivingBps := passedBps[r.Tree.Parent(v)]
		// A window scheme may stay far below a link's rate for reasons of its own.
		isReached := !r.hasWindowScheme() || r.SentBps > mostShare*link.BandwidthBps || r.fullQueue(v, false).Drops > 0
		if arrivingBps > leastExcess*link.BandwidthBps && isReached {
			r.congested[v] = SlowLink
		}
		passedBps[v] = min(arrivingBps, link.BandwidthBps) * (1 - link.Loss)
	}
}

// overflowCause is for a queue that has dropped data. An even stream that fits the link cannot fill it alone.
func (r *run) overflowCause(v int) Code {
	t := &r.Traffic
	isEven := t.Recording == nil && !t.Poisson && t.BurstMessages <= 1 && t.MessageBytes <= t.PacketBytes
	switch {
	case r.congested[v] == SlowLink:
		return SlowLink
	case isEven && r.LongestWait == 0 && r.Settings.FECProactive == 0:
		return RepairsOverflow
	}
	return FullQueue
}

// congestion has a finding for each kind of it.
func (r *run) congestion() []Finding {
	links := slices.Sorted(maps.Keys(r.congested))
	narrower := func(a, b int) int { return cmp.Compare(r.Tree.Link(a).BandwidthBps, r.Tree.Link(b).BandwidthBps) }
	slices.SortStableFunc(links, narrower)
	return lists.Map(lists.GroupBy(links, func(v int) Code { return r.congested[v] }), func(alike []int) Finding {
		return r.congestionAt(r.congested[alike[0]], alike)
	})
}

// congestionAt takes the worst link first.
func (r *run) congestionAt(code Code, links []int) Finding {
	cause := r.tellCongestion(code, links[0])
	return Finding{Symptom: pb.Finding_SYMPTOM_QUEUE_GROWING, Code: code, Nodes: links, Cause: cause}
}

func (r *run) tellCongestion(code Code, v int) string {
	queue := r.fullQueue(v, code == NAKsOverflow)
	text := fmt.Sprintf("%s carries %s", r.linkTo(v), showRate(r.Tree.Link(v).BandwidthBps))
	switch {
	case code == NAKsOverflow:
		text = fmt.Sprintf("%s carries %s upwards, too little for the NAKs and ACKs",
			r.linkTo(v), showRate(r.ways(v).Up.BandwidthBps))
	case code == SlowLink:
		text += ", and the data needs " + showRate(r.unaskedBps()) + " with its headers"
	case code != FullQueue:
		text += ", too little for the data at " + showRate(r.unaskedBps()) + " and its repairs together"
	case math.IsInf(queue.ArrivalBps, 0):
		text += ", and each burst arrives in one instant"
	default:
		text += ", and bursts arrive at " + showRate(queue.ArrivalBps) + r.tellBucket(queue.ArrivalBps)
	}
	isThis := func(link pgm.Overload) bool { return link.Node == v && link.Up == (code == NAKsOverflow) }
	if link, isFound := lists.Find(r.Overloads, isThis); isFound && code != SlowLink && code != FullQueue {
		text += ", which came to " + showRate(link.LoadBps)
	}
	if queue.Drops > 0 {
		text += ", so " + prose.Counted(int(queue.Drops), "packet") + " found its queue full"
	}
	return text
}

// tellBucket explains a burst that is faster than the rate limit.
func (r *run) tellBucket(burstBps float64) string {
	const leastExcess = 1.05
	limitBps, _ := LimitAndNeed(r.Scenario, r.Result)
	if limitBps == 0 || burstBps < leastExcess*limitBps {
		return ""
	}
	return " (the rate limit of " + showRate(limitBps) + ", and what its bucket lets out at once)"
}

// outageDuring returns the one of a link that has most in common with a time.
func (r *run) outageDuring(v int, from, until sim.Time) pgm.Outage {
	link, _ := lists.Find(r.LinkSettings, func(link pgm.LinkSetting) bool { return link.Node == v })
	overlap := func(o pgm.Outage) sim.Time { return min(o.Until, until) - max(o.From, from) }
	return slices.MaxFunc(link.Outages, func(a, b pgm.Outage) int { return cmp.Compare(overlap(a), overlap(b)) })
}

func (r *run) outageOf(l loss) pgm.Outage { return r.outageDuring(l.ObstacleAt, l.From, l.Until) }

func (r *run) tellOutage(v int, o pgm.Outage) string {
	return fmt.Sprintf("%s was down for %s, in an outage from %s on",
		r.linkTo(v), showTime(o.Until-o.From), showTime(o.From))
}

func (r *run) tellLostNAKs(v int) string {
	if r.NAKsHeard == 0 {
		return fmt.Sprintf("no NAK was ever confirmed, because none of the %d got up the links, "+
			"the last of which is %s", r.NAKs, r.linkTo(v))
	}
	return fmt.Sprintf("no NAK for the lost data was ever confirmed, because only %d of %d NAKs got up the links, "+
		"the last of which is %s", r.NAKsHeard, r.NAKs, r.linkTo(v))
}

func (r *run) tellFailure(v int) string {
	at := slices.IndexFunc(r.Failures, func(f pgm.Failure) bool { return f.Node == v })
	return fmt.Sprintf("the repairer %s failed at %s, and left NAKs unanswered", r.name(v), showTime(r.Failures[at].At))
}
