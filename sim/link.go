package sim

import (
	"pgmsim/internal/base/fifolink"
	"pgmsim/internal/base/lossdraw"
)

// detail is what a link needs beyond a hop once any link has a queue limit, bursts, upward loss,
// scripted drops, outages or a speed of its own, or is observed.
type detail struct {
	upLoss   lossdraw.Chance
	limit    int
	burst    *lossdraw.Bursts
	outages  []outage
	down, up direction
}

type outage struct{ from, until Time }

type direction struct {
	perByte fifolink.ByteTime
	delay   Time
	start   Time              // of the latest packet's turn
	backlog *fifolink.Backlog // nil until a packet has to wait at a link with a limit
	script  *fifolink.Script
}

// An Outcome is what became of a packet on a link.
type Outcome uint8

// The outcomes.
const (
	Arrived    Outcome = iota
	Lost               // on the wire, at random or by script
	Overflowed         // the queue was full
)

// A Crossing is one packet on one link.
type Crossing struct {
	Link           Node    // the node below it
	Up             bool    // towards the root
	Start, Arrival Time    // its first bit leaves; its last bit arrives, or would have
	Outcome        Outcome // whether it arrives
}

// slowestPlainBps keeps a plain link's backlog far from overflowing Time.
const slowestPlainBps = 1e6

func (n *Network) addDetails(links []Link) {
	plainUp := true
	for i := 1; i < len(links); i++ {
		l := &links[i]
		sameSpeed := l.BandwidthBps == links[1].BandwidthBps && l.BandwidthBps >= slowestPlainBps
		n.plainDown = n.plainDown && sameSpeed && l.BurstLength == 0 && l.QueuePackets == 0
		plainUp = plainUp && l.UpLoss == 0 && l.UpBandwidthBps == 0
	}
	if n.plainDown && plainUp {
		return
	}
	n.details = make([]detail, len(links))
	for i := 1; i < len(links); i++ {
		l := &links[i]
		upDelay, upBandwidthBps := l.wayUp()
		n.details[n.nodeOf[i]] = detail{
			upLoss: lossdraw.ChanceOf(l.UpLoss),
			limit:  l.QueuePackets,
			burst:  lossdraw.NewBursts(uint64(l.Stream), l.Loss, l.BurstLength),
			down:   direction{perByte: fifolink.ByteTimeAt(l.BandwidthBps), delay: l.Delay},
			up:     direction{perByte: fifolink.ByteTimeAt(upBandwidthBps), delay: upDelay},
		}
	}
}

func (n *Network) needDetails() {
	n.plainDown = false
	if n.details != nil {
		return
	}
	n.details = make([]detail, len(n.nodes))
	for v := range n.details {
		both := direction{perByte: n.perByte, delay: n.hops[v].delay}
		n.details[v] = detail{down: both, up: both}
	}
}

// Cut has a link lose all that starts across it, either way, from one time until another.
func (n *Network) Cut(link Node, from, until Time) {
	n.needDetails()
	d := &n.details[link]
	d.outages = append(d.outages, outage{from: from, until: until})
}

func (d *detail) isCut(at Time) bool {
	for _, o := range d.outages {
		if o.from <= at && at < o.until {
			return true
		}
	}
	return false
}

// Observe has every crossing reported, during the send that causes it.
func (n *Network) Observe(observe func(Crossing)) {
	n.needDetails()
	n.observe = observe
}

// Drop loses the nth packet of a kind, counted from 1, that is put on a link.
func (n *Network) Drop(link Node, up bool, kind uint8, nth int) {
	n.needDetails()
	d := &n.details[link].down
	if up {
		d = &n.details[link].up
	}
	if d.script == nil {
		d.script = new(fifolink.Script)
	}
	d.script.Drop(kind, nth)
}

// cross takes a packet over one link and returns when it arrives, if it does.
func (n *Network) cross(v Node, up bool, p Packet, now Time) (Time, bool) {
	h := &n.hops[v]
	d := &n.details[v]
	free := &h.free
	dir := &d.down
	if up {
		free = &n.nodes[v].upFree
		dir = &d.up
	}
	c := Crossing{Link: v, Up: up, Start: max(now, *free)}
	// Past the end, the length of a backlog no longer matters.
	done := min(c.Start, n.end+1) + Time(dir.perByte.Of(p.Bytes))
	c.Arrival = done + dir.delay
	if *free > now && d.limit > 0 && !dir.admit(*free, now, done, p.Bytes, d.limit) {
		c.Start = now
		c.Outcome = Overflowed
		n.overflows++
		backlog := dir.backlog
		n.discard(Discard{Crossing: c, Packet: p, BusySince: Time(backlog.SinceNs), ArrivedBytes: backlog.ArrivedBytes})
	} else {
		dir.start = c.Start
		*free = done
		n.count(p, 1)
		if dir.script.Hits(p.Kind) || d.loses(h, up, p, now) {
			c.Outcome = Lost
		} else if d.isCut(c.Start) {
			c.Outcome = Lost
			n.discard(Discard{Crossing: c, Packet: p})
		}
	}
	if n.observe != nil {
		n.observe(c)
	}
	return c.Arrival, c.Outcome == Arrived && c.Arrival <= n.end
}

func (d *detail) loses(h *hop, up bool, p Packet, now Time) bool {
	switch {
	case up:
		// No two packets enter a link in the same instant with the same key.
		return d.upLoss > 0 && draw(h.stream, p.Fate.At(uint64(now))) < d.upLoss
	case d.burst != nil:
		return d.burst.SpellAt(p.Slot).IsBad
	}
	return draw(h.stream, p.Fate) < h.loss
}

// admit takes a packet that finds the link busy until a time, and reports whether the queue has room for it.
func (d *direction) admit(busyUntil, now, done Time, bytes, limit int) bool {
	if d.backlog == nil {
		d.backlog = new(fifolink.Backlog)
	}
	latest := fifolink.Turn{StartNs: int64(d.start), DoneNs: int64(busyUntil)}
	return d.backlog.Admit(latest, int64(now), int64(done), bytes, limit)
}
