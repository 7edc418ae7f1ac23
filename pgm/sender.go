package pgm

import "pgmsim/sim"

// This file is RFC 3208's section 5.1.

type sender struct {
	offered, window int32
	until           sim.Time // no new data leaves from then on
	bucket          bucket
	backlog         []int32 // repairs that wait for tokens
	wake, heartbeat alarm
	beats           int // heartbeats since the last data
}

// A bucket is a token bucket (5.1.2), kept as the time at which it will be full.
type bucket struct {
	perPacketNs, slackNs, fullAtNs float64
}

func (b *bucket) readyAt() sim.Time {
	return sim.Time(min(max(b.fullAtNs-b.slackNs, 0), float64(4*maxTime)))
}

func (b *bucket) take(now sim.Time) {
	if b.perPacketNs > 0 {
		b.fullAtNs = max(b.fullAtNs, float64(now)) + b.perPacketNs
	}
}

func (r *run) startSender() {
	s := &r.sender
	*s = sender{
		offered: int32(r.Traffic.Offered()), window: r.Settings.Window.packets(r.intervalNs), until: r.end,
		wake: alarm{kind: sendTimer}, heartbeat: alarm{kind: heartbeatTimer},
	}
	if r.Traffic.Packets == 0 {
		s.until = r.end - r.Traffic.Drain
	}
	if limit := r.Settings.RateLimitBps; limit != 0 {
		if s.bucket.perPacketNs = r.intervalNs; limit != TrafficRate {
			s.bucket.perPacketNs = float64(r.Traffic.PacketBytes) * 8e9 / limit
		}
		s.bucket.slackNs = float64(r.Settings.Bucket.packets(s.bucket.perPacketNs)-1) * s.bucket.perPacketNs
	}
	if r.control == nil {
		r.result.Packets = make([]PacketResult, 0, s.offered)
	}
	r.set(&s.wake, 0)
	if r.Settings.SPMInterval > 0 {
		r.schedule(r.Settings.FirstSPM, ambientTimer, root, 0, 0)
	}
}

func (r *run) waitsForTokens(server sim.Node) bool {
	return server == root && r.Settings.RepairsInLimit && r.Settings.RateLimitBps != 0
}

func (r *run) hasMoreToSend() bool {
	return r.nodes[root].next < r.sender.offered && r.now < r.sender.until
}

// sendWhatIsDue sends all that the traffic, the bucket and the control allow. Repairs go first.
func (r *run) sendWhatIsDue() {
	for s := &r.sender; ; {
		at, seq := s.bucket.readyAt(), r.nodes[root].next
		if len(s.backlog) == 0 {
			if !r.hasMoreToSend() || r.control != nil && !r.control.allows(seq) {
				return
			}
			at = max(at, dueAt(seq, r.intervalNs))
		}
		switch {
		case at > r.now:
			r.set(&s.wake, at)
			return
		case len(s.backlog) == 0:
			s.bucket.take(r.now)
			r.sendODATA(seq)
		default:
			if r.releaseRepair(root, s.backlog[0]) {
				s.bucket.take(r.now)
			}
			s.backlog = s.backlog[1:]
		}
	}
}

func (r *run) sendODATA(seq int32) {
	r.nodes[root].next, r.nodes[root].leadAt = seq+1, r.now
	r.result.Packets = append(r.result.Packets, PacketResult{SentAt: r.now, Missing: int32(len(r.result.Receivers))})
	r.incomplete++
	if r.control != nil {
		r.control.onSend(seq)
	}
	r.multicast(root, packet{kind: ODATA, first: true, seq: seq, trail: r.trailOf(root)})
	if len(r.Settings.Heartbeats) > 0 {
		idleFrom := r.now
		if !r.Settings.IdleHeartbeats && seq+1 < r.sender.offered {
			idleFrom = max(idleFrom, dueAt(seq+1, r.intervalNs))
		}
		r.sender.beats = 0
		r.set(&r.sender.heartbeat, idleFrom+r.Settings.Heartbeats[0])
	}
}

// sendSPM reports whether the session goes on. It is over once every receiver has everything.
func (r *run) sendSPM() bool {
	if !r.hasMoreToSend() && r.incomplete == 0 && r.lastDelivery < r.now {
		return false
	}
	r.multicast(root, packet{kind: SPM, seq: r.nodes[root].next, trail: r.trailOf(root)})
	return true
}

func (r *run) sendAmbientSPM() {
	if r.sendSPM() {
		r.schedule(r.now+r.Settings.SPMInterval, ambientTimer, root, 0, 0)
	}
}

func (r *run) sendHeartbeatSPM() {
	s := &r.sender
	if s.beats++; r.sendSPM() && s.beats < len(r.Settings.Heartbeats) {
		r.set(&s.heartbeat, r.now+r.Settings.Heartbeats[s.beats])
	}
}
