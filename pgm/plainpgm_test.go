package pgm

import (
	"math"
	"slices"

	"pgmsim/sim"
)

// plainPGM is the protocol once more, with no shortcut: every timer is an event,
// and every node remembers every packet. It sends at a constant rate.
type plainPGM struct {
	plainNet
	hosts                        []plainHost
	beats                        plainTimer
	delays                       map[delivery]sim.Time
	senderNAKs, senderRepairs    int64
	naksMade, repairsMade, total int64
}

type plainHost struct {
	next, trail int
	leadAt      sim.Time
	has         map[int]bool
	losses      map[int]*plainLoss
	states      map[int]*plainState
}

// A plainTimer cancels what it was set to before.
type plainTimer struct{ generation int }

type plainLoss struct {
	plainTimer
	ncfTimeouts, dataTimeouts int
}

type plainState struct {
	repeat         plainTimer
	links          map[int]bool
	until, expires sim.Time
}

func (n *plainPGM) start(t *plainTimer, after sim.Time, kind eventKind, seq, v int, do func()) {
	t.generation++
	mine := t.generation
	n.at(n.now+after, kind, seq, v, func() {
		if t.generation == mine {
			do()
		}
	})
}

func (n *plainPGM) interval() float64 {
	return float64(n.Traffic.PacketBytes) * 8e9 / n.Traffic.RateBps
}

func (n *plainPGM) sendTime(seq int) sim.Time {
	return sim.Time(math.Round(float64(seq) * n.interval()))
}

func runPlain(s Scenario) *plainPGM {
	n := &plainPGM{delays: map[delivery]sim.Time{}, hosts: make([]plainHost, s.Tree.Len())}
	n.plainNet = plainNet{Scenario: s, leaving: map[[2]int][]sim.Time{}, seen: map[Drop]int{}, bursts: map[int][]bool{}}
	n.end, n.total = n.sendTime(s.Traffic.Packets)+s.Traffic.Drain, int64(s.Traffic.Packets*len(s.Tree.Receivers()))
	for v := range n.hosts {
		n.hosts[v] = plainHost{has: map[int]bool{}, losses: map[int]*plainLoss{}, states: map[int]*plainState{}}
	}
	for seq := range s.Traffic.Packets {
		n.at(n.sendTime(seq), sendTimer, 0, 0, func() { n.original(seq) })
	}
	for at := s.Settings.FirstSPM; at <= n.end; at += s.Settings.SPMInterval {
		n.at(at, ambientTimer, 0, 0, n.spm)
	}
	n.drain()
	return n
}

func (n *plainPGM) original(seq int) {
	h := &n.hosts[0]
	h.next, h.leadAt, h.has[seq] = seq+1, n.now, true
	n.send(0, 0, ODATA, seq, n.trailOf(0), true)
	n.beats.generation++
	if n.Settings.IdleHeartbeats || h.next == n.Traffic.Packets {
		n.heartbeat(n.Settings.Heartbeats)
	}
}

func (n *plainPGM) heartbeat(gaps []sim.Time) {
	if len(gaps) > 0 {
		n.start(&n.beats, gaps[0], heartbeatTimer, 0, 0, func() {
			n.spm()
			n.heartbeat(gaps[1:])
		})
	}
}

func (n *plainPGM) spm() {
	if int64(len(n.delays)) < n.total {
		n.send(0, 0, SPM, n.hosts[0].next, n.trailOf(0), false)
	}
}

func (n *plainPGM) trailOf(v int) int {
	size := n.Settings.Store.Packets
	if v == 0 {
		size = n.Settings.Window.Packets
	}
	if size == 0 {
		return 0
	}
	return max(0, n.hosts[v].next-size)
}

// send starts a packet at a server: down the link to via, or down all if via is the server.
func (n *plainPGM) send(server, via int, kind Kind, seq, trail int, first bool) {
	h, streams := &n.hosts[server], sim.NewStream(n.Seed)
	p := plainPacket{kind, seq, trail, streams.Named("ODATA").At(uint64(seq)), seq}
	if !first {
		p.fate = (streams.Named(kind.String()) + sim.Stream(seq<<32+via)).At(uint64(n.now))
		p.slot = max(h.next-1, 0) + int(float64(n.now-h.leadAt)/n.interval())
	}
	if via == server {
		n.copyDown(server, p)
	} else {
		n.hop(server, via, p, func() { n.arrive(via, p) })
	}
}

func (n *plainPGM) copyDown(v int, p plainPacket) {
	first, end := n.Tree.Children(v)
	for child := first; child < end; child++ {
		n.hop(v, child, p, func() { n.arrive(child, p) })
	}
}

func (n *plainPGM) isServer(v int) bool { return v == 0 || slices.Contains(n.Servers, v) }

func (n *plainPGM) arrive(v int, p plainPacket) {
	switch {
	case n.isServer(v) && n.Settings.Routers:
		n.router(v, p)
	case n.isServer(v) || n.Tree.IsReceiver(v):
		n.member(v, p)
	default:
		n.copyDown(v, p)
	}
}

func (n *plainPGM) member(v int, p plainPacket) {
	h := &n.hosts[v]
	if p.kind == NCF {
		if loss := h.losses[p.seq]; loss != nil && p.trail > 0 {
			n.endLoss(v, p.seq)
		} else if loss != nil {
			n.wait(v, p.seq, n.Settings.DataWait, &loss.dataTimeouts, n.Settings.DataRetries)
		}
		return
	}
	if p.kind != SPM && p.seq >= h.next {
		h.leadAt = n.now
	}
	noticed := p.kind == ODATA || p.kind == SPM && n.Settings.SPMsRevealLoss || p.kind == RDATA && n.Settings.RepairsRevealLoss
	for ; h.next < p.seq && (noticed || p.kind == RDATA); h.next++ {
		if noticed {
			h.losses[h.next] = new(plainLoss)
			n.backOff(v, h.next)
		}
	}
	h.trail = max(h.trail, p.trail)
	for seq := range h.losses {
		if seq < h.trail {
			n.endLoss(v, seq)
		}
	}
	if p.kind != SPM {
		if h.has[p.seq] {
			return
		}
		h.has[p.seq], h.next = true, max(h.next, p.seq+1)
		n.endLoss(v, p.seq)
	}
	if n.isServer(v) {
		n.send(v, v, p.kind, p.seq, n.trailOf(v), p.kind != SPM)
	} else if p.kind != SPM {
		n.delays[delivery{p.seq, n.Tree.ID(v)}] = n.now - n.sendTime(p.seq)
	}
}

func (n *plainPGM) endLoss(v, seq int) {
	if loss := n.hosts[v].losses[seq]; loss != nil {
		loss.generation++
		delete(n.hosts[v].losses, seq)
	}
}

func (n *plainPGM) backOff(v, seq int) {
	loss := n.hosts[v].losses[seq]
	draw := n.streamOf(v).Named("back-off").At(uint64(seq)<<32 | uint64(loss.ncfTimeouts+loss.dataTimeouts))
	n.start(&loss.plainTimer, sim.Time(draw.Below(int64(n.Settings.NAKBackoff))), gapTimer, seq, v, func() {
		n.naksMade++
		n.nakUp(v, seq)
		n.wait(v, seq, n.Settings.NCFWait, &loss.ncfTimeouts, n.Settings.NCFRetries)
	})
}

func (n *plainPGM) wait(v, seq int, w Wait, timeouts *int, retries int) {
	var d distance
	for u := range n.Tree.Up(v) {
		d.delay += sim.FromMs(n.Tree.Link(u).DelayMs)
		d.transmitting += n.transmitTime(RDATA, u) + n.transmitTime(NAK, u)
		if !n.Settings.Routers && n.isServer(n.Tree.Parent(u)) {
			break
		}
	}
	n.start(&n.hosts[v].losses[seq].plainTimer, w.over(d), gapTimer, seq, v, func() {
		if *timeouts++; retries != Unlimited && *timeouts > retries {
			n.endLoss(v, seq)
		} else {
			n.backOff(v, seq)
		}
	})
}

func (n *plainPGM) nakUp(link, seq int) {
	v := n.Tree.Parent(link)
	arrive := func() {
		switch {
		case !n.isServer(v):
			n.nakUp(v, seq)
		case v != 0 && n.Settings.Routers:
			n.routerNAK(v, link, seq)
		default:
			n.serverNAK(v, link, seq)
		}
	}
	// NAKs that reach a link in one instant go on it by sequence number.
	n.at(n.now, arrival+eventKind(ACK), seq, link, func() {
		n.hop(link, v, plainPacket{kind: NAK, seq: seq, fate: sim.NewStream(n.Seed).Named("NAK") + sim.Stream(seq)}, arrive)
	})
}

func (n *plainPGM) confirm(v, link, seq int) {
	if n.Settings.NCFToSubgroup {
		link = v
	}
	gone := 0
	if h := &n.hosts[v]; !n.Settings.Routers && seq < h.next && !h.has[seq] && h.losses[seq] == nil {
		gone = 1
	}
	n.send(v, link, NCF, seq, gone, false)
}

func (n *plainPGM) serverNAK(v, link, seq int) {
	h := &n.hosts[v]
	if v == 0 {
		n.senderNAKs++
	}
	if seq < n.trailOf(v) {
		return
	}
	n.confirm(v, link, seq)
	switch {
	case !h.has[seq]:
	case n.Settings.RepairHold == 0:
		n.repair(v, seq, map[int]bool{link: true})
	case h.states[seq] == nil:
		h.states[seq] = &plainState{links: map[int]bool{link: true}}
		n.at(n.now+n.Settings.RepairHold, holdTimer, seq, v, func() {
			if seq >= n.trailOf(v) {
				n.repair(v, seq, h.states[seq].links)
			}
			delete(h.states, seq)
		})
	default:
		h.states[seq].links[link] = true
	}
}

func (n *plainPGM) repair(v, seq int, links map[int]bool) {
	if n.repairsMade++; v == 0 {
		n.senderRepairs++
	}
	if n.Settings.RepairToSubgroup {
		links = map[int]bool{v: true}
	}
	for link := range links {
		n.send(v, link, RDATA, seq, n.trailOf(v), false)
	}
}

func (n *plainPGM) routerState(v, seq int) *plainState {
	states := n.hosts[v].states
	if states[seq] == nil || states[seq].expires <= n.now {
		states[seq] = &plainState{links: map[int]bool{}}
	}
	return states[seq]
}

func (n *plainPGM) router(v int, p plainPacket) {
	switch p.kind {
	case ODATA:
		n.hosts[v].next, n.hosts[v].leadAt = p.seq+1, n.now
		fallthrough
	case SPM:
		n.send(v, v, p.kind, p.seq, p.trail, p.kind == ODATA)
	case NCF:
		state := n.routerState(v, p.seq)
		state.repeat.generation++
		state.until, state.expires = n.now+n.Settings.RouterElimination, n.now+n.Settings.RouterDataWait
	case RDATA:
		state := n.routerState(v, p.seq)
		for link := range state.links {
			n.send(v, link, RDATA, p.seq, p.trail, false)
		}
		state.expires = 0
	}
}

func (n *plainPGM) routerNAK(v, link, seq int) {
	n.confirm(v, link, seq)
	state := n.routerState(v, seq)
	if state.links[link] = true; n.now < state.until {
		return
	}
	state.until, state.expires = forever, n.now+n.Settings.RouterNCFWait
	var forward func()
	forward = func() {
		if n.now < state.expires {
			n.naksMade++
			n.nakUp(v, seq)
			n.start(&state.repeat, n.Settings.RouterNAKRepeat, routerTimer, seq, v, forward)
		}
	}
	forward()
}
