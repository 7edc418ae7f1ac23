package observe

import (
	"math"
	"slices"
	"sort"

	"pgmsim/sim"
)

// A Clock is a subscriber's, beside the publisher's.
type Clock struct {
	Source DelaySource
	// OneWay is the shortest time from the publisher to the subscriber.
	OneWay sim.Time
	// Wander is how far the shortest delays of some part of the session lie from a steady clock's, at most.
	Wander sim.Time
	// WasSet says that the round trip stays as it is meanwhile. So it is the clock that moves, and no queue.
	WasSet bool

	// The shortest arrival less sending, which is OneWay and the offset, is a line over the publisher's time.
	atStart sim.Time
	drift   float64
}

// A DelaySource is how the time to a subscriber is known.
type DelaySource uint8

// The sources.
const (
	Unknown     DelaySource = iota
	ByRoundTrip             // half of that, in which the offset of the clocks cancels
	ByClocks                // no NAK is in both captures, so they are taken to agree
)

func (c Clock) shortestAt(t sim.Time) sim.Time { return c.atStart + sim.Time(c.drift*float64(t)) }

func (c Clock) offsetAt(t sim.Time) sim.Time { return c.shortestAt(t) - c.OneWay }

// shortestNear goes by the nearest part of the session if the line does not hold.
func (c Clock) shortestNear(ways []way, t sim.Time) sim.Time {
	if c.Wander <= promptly {
		return c.shortestAt(t)
	}
	later := sort.Search(len(ways)-1, func(i int) bool { return ways[i].sentAt >= t })
	return ways[later].took
}

// compareClocks also counts the subscriber's first NAKs that did not reach the publisher's capture.
func (c *subscriberScan) compareClocks(record *Record, r *Receiver) (clock Clock, lostAsks int) {
	const longestWay = sim.Second
	ways := c.shortestWays(record)
	clock = fitClock(ways)
	var roundTrips []sim.Time
	for _, left := range c.ownAsks {
		if at, found := r.FirstAskFrom(left.Packet); found {
			came := r.Asks[at].At
			roundTrips = append(roundTrips, came-left.At+clock.shortestNear(ways, came))
		} else if c.session.ShowsNAKsFor(left.Packet) {
			lostAsks++
		}
	}
	slices.Sort(roundTrips)
	byClocks := clock.shortestAt(c.session.Duration() / 2)
	switch {
	case len(roundTrips) > 0 && record.routers == "":
		// Not the least: if the subscriber's capture drops a NAK, its repeat seems to arrive before it left.
		roundTrip := quantile(roundTrips, 0.25)
		clock.Source = ByRoundTrip
		clock.OneWay = max(roundTrip/2, 0)
		spread := quantile(roundTrips, 0.6) - roundTrip
		clock.WasSet = clock.Wander > promptly && spread < clock.Wander/4
		inTime, _ := slices.BinarySearch(roundTrips, roundTrip+c.session.Stack.repeatsAfter())
		lostAsks += len(roundTrips) - inTime
	case byClocks > 0 && byClocks < longestWay:
		clock.Source = ByClocks
		clock.OneWay = byClocks
	}
	return clock, lostAsks
}

// A way is a packet's arrival less its sending, by the two clocks.
type way struct{ sentAt, took sim.Time }

// shortestWays has the quickest packet of each part of the session, which is one that waited in no queue.
func (c *subscriberScan) shortestWays(record *Record) []way {
	const (
		mostParts     = 40
		fewestPackets = 20
	)
	step := max((record.End-record.First)/mostParts+1, fewestPackets)
	var ways []way
	for first := record.First; first < record.End; first += step {
		best := way{took: math.MaxInt64}
		for packet := first; packet < min(first+step, record.End); packet++ {
			sent := c.session.Packets[packet]
			a := c.arrivals[packet]
			if a.isODATA && !sent.IsMissed && a.at-sent.SentAt < best.took {
				best = way{sentAt: sent.SentAt, took: a.at - sent.SentAt}
			}
		}
		if best.took < math.MaxInt64 {
			ways = append(ways, best)
		}
	}
	return ways
}

// fitClock is the line of Theil and Sen, which a part with a full queue does not bend.
func fitClock(ways []way) (c Clock) {
	const mostDrift = 1e-3 // twice what NTP corrects. More is a queue that grows
	if len(ways) == 0 {
		return c
	}
	drifts := []float64{0}
	for i, a := range ways {
		for _, b := range ways[i+1:] {
			if b.sentAt > a.sentAt {
				drifts = append(drifts, float64(b.took-a.took)/float64(b.sentAt-a.sentAt))
			}
		}
	}
	slices.Sort(drifts)
	if drift := quantile(drifts, 0.5); math.Abs(drift) <= mostDrift {
		c.drift = drift
	}
	var starts []sim.Time
	for _, w := range ways {
		starts = append(starts, w.took-c.shortestAt(w.sentAt))
	}
	slices.Sort(starts)
	c.atStart = quantile(starts, 0.25)
	c.Wander = max(c.atStart-starts[0], starts[len(starts)-1]-c.atStart)
	return c
}
