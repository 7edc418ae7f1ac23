package pgm

import (
	"cmp"
	"math"

	"pgmsim/internal/base/membudget"
	"pgmsim/pgm/internal/role"
	"pgmsim/pgm/internal/session"
	"pgmsim/pgm/internal/traffic"
	"pgmsim/sim"
)

// plan puts the scenario in the terms of the roles and the links.
func (l *layout) plan() *session.Plan {
	p := &session.Plan{
		Tree:           l.Tree,
		Parts:          l.parts,
		End:            l.end(),
		Link:           l.link,
		Ways:           l.ways,
		SlowestBps:     l.slowestBps,
		Sender:         l.senderRules(),
		Repairer:       l.repairerRules(),
		Router:         l.routerRules(),
		Receiver:       l.receiverRules(),
		Timers:         l.timers,
		Hosts:          l.hosts(),
		FromSender:     func(v int) bool { return l.distances[v].fromSender },
		Failures:       map[int]sim.Time{},
		FallbackTimers: l.fallbackTimers,
		Scheme:         l.Traffic.Control.scheme(),
		FixedWindow:    int32(l.Traffic.WindowPackets),
		Packets:        l.Traffic.Offered() * l.Traffic.packetsPerMessage(),
		Interval:       sim.Time(l.Traffic.intervalNs()),
		MemoryBytes:    cmp.Or(l.MemoryBytes, membudget.DefaultRunBytes),
		Span:           max(l.Traffic.Span(), 1),
		HasQueueLimits: l.hasQueueLimits(),
	}
	if l.Settings.SPMInterval > 0 {
		p.LateSPMs = int(l.DrainTime() / l.Settings.SPMInterval)
	}
	p.LoadsUntil = p.Span
	if l.Traffic.FileBytes > 0 { // whose sending may take much longer
		p.LoadsUntil = p.End
	}
	p.ChangesRoutesOrMembers = l.changesRoutesOrMembers()
	p.Wire = l.wire(p)
	for _, f := range l.Failures {
		p.Failures[f.Node] = f.At
	}
	for _, d := range l.Drops {
		drop := session.Drop{Link: max(d.From, d.To), Up: d.From > d.To, Kind: role.Kind(d.Kind), Nth: d.Nth}
		p.Drops = append(p.Drops, drop)
	}
	for _, link := range l.LinkSettings {
		for _, o := range link.Outages {
			p.Outages = append(p.Outages, session.Outage{Link: link.Node, From: o.From, Until: o.Until})
		}
	}
	return p
}

func (l *layout) wire(p *session.Plan) session.Wire {
	w := session.Wire{
		HeaderBytes:  l.Settings.headerBytes(),
		FixedPayload: l.format.Payload(l.Traffic.messageBytes()),
		GroupPackets: p.Receiver.Parity.GroupPackets,
		UpSizesVary:  l.Settings.NAKListLength > 1 || l.Settings.SPMRequestWait > 0 || l.hasOffTreeRepairers(),
	}
	if !l.hasOneSize(l.format) {
		kept := int(p.Sender.Repair.WindowPackets)
		if l.hasRepairServers() {
			kept += int(p.Repairer.WindowPackets)
		}
		w.Sizes = traffic.NewSizes(kept)
	}
	standingOptions := l.Settings.standingOptions()
	for kind := range role.Kind(role.Kinds) {
		w.LossKeys[kind] = sim.NewStream(l.Seed).Named(kind.String())
		w.UsualBytes[kind] = w.HeaderBytes[kind]
		if kind.IsData() {
			w.UsualBytes[kind] += w.FixedPayload
		}
		w.HasOptions[kind] = standingOptions[kind] > 0
	}
	if l.hasBursts() {
		w.SlotNs = l.Traffic.intervalNs()
	}
	return w
}

func (l *layout) hosts() map[int]session.Host {
	hosts := map[int]session.Host{}
	messageBytes := l.Traffic.messageBytes()
	for _, h := range l.Hosts {
		host := session.Host{Passive: h.Passive, BufferMessages: math.Inf(1), JoinsAt: h.JoinsAt, LeavesAt: h.LeavesAt}
		if h.ReadsPerSecond > 0 {
			host.ReadNs = nsPerSecond / h.ReadsPerSecond
		}
		if h.ReadBps > 0 {
			host.ReadNs = float64(messageBytes) * nsPerByteAt1Bps / h.ReadBps
		}
		if h.Buffer != (Capacity{}) {
			host.BufferMessages = float64(h.Buffer.packets(l.Traffic.messageIntervalNs(), messageBytes))
		}
		if l.Traffic.packetsPerMessage() > 1 || l.Traffic.Recording != nil {
			host.BufferBytes = float64(h.Buffer.Bytes)
			host.ReadNsPerByte = host.ReadNs / float64(messageBytes)
		}
		hosts[h.Node] = host
	}
	for _, v := range l.Repairers {
		if l.Tree.IsReceiver(v) {
			host := hosts[v]
			host.Repairs = true
			hosts[v] = host
		}
	}
	return hosts
}

func (c Control) scheme() session.Scheme {
	switch c {
	case PGMCC:
		return session.PGMCC
	case RMTP2:
		return session.RMTP2
	case MTCP:
		return session.MTCP
	}
	return session.NoScheme
}
