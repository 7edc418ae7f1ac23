package pgm

import (
	"pgmsim/pgm/internal/role"
	"pgmsim/pgm/internal/session"
	"pgmsim/sim"
)

// plan turns the scenario into the rules of each role.
func (l *layout) plan() *session.Plan {
	p := &session.Plan{
		Tree:        l.Tree,
		Parts:       l.parts,
		End:         l.Traffic.end(),
		Link:        l.link,
		Wire:        l.wire(),
		Sender:      l.senderRules(),
		Repairer:    l.repairRules(l.Settings.Store),
		Router:      l.routerRules(),
		Receiver:    l.receiverRules(),
		Waits:       l.waits,
		FromSender:  func(v int) bool { return l.distances[v].fromSender },
		NewOutbox:   l.Traffic.newOutbox,
		Scheme:      l.Traffic.Control.scheme(),
		FixedWindow: int32(l.Traffic.WindowPackets),
		Packets:     l.Traffic.Offered(),
		Interval:    sim.Time(l.Traffic.intervalNs()),
		MemoryBytes: l.memoryBytes,
	}
	for _, d := range l.Drops {
		p.Drops = append(p.Drops, session.Drop{Link: max(d.From, d.To), Kind: role.Kind(d.Kind), Nth: d.Nth})
	}
	return p
}

func (s *Scenario) wire() session.Wire {
	w := session.Wire{HeaderBytes: s.Settings.headerBytes(), PayloadBytes: s.Traffic.PacketBytes}
	for kind := range role.Kind(role.Kinds) {
		w.Fates[kind] = sim.NewStream(s.Seed).Named(kind.String())
	}
	if s.Links.BurstLength > 0 {
		w.SlotNs = s.Traffic.intervalNs()
	}
	return w
}

// headerBytes are ns-2's.
func (s *Settings) headerBytes() [role.Kinds]int {
	return [...]int{role.ODATA: 16, role.RDATA: 16, role.NCF: 16, role.SPM: 24, role.NAK: 32, role.ACK: 32}
}

func (s *Scenario) senderRules() role.SenderRules {
	return role.SenderRules{
		Repair:         s.repairRules(s.Settings.Window),
		Until:          s.Traffic.until(),
		Limit:          s.limit(),
		RepairsInLimit: s.Settings.RepairsInLimit,
		FirstSPM:       s.Settings.FirstSPM,
		SPMInterval:    s.Settings.SPMInterval,
		Heartbeats:     s.Settings.Heartbeats,
		IdleHeartbeats: s.Settings.IdleHeartbeats,
	}
}

func (s *Scenario) limit() role.Limit {
	var perPacketNs float64
	switch s.Settings.RateLimitBps {
	case 0:
		return role.Limit{}
	case TrafficRate:
		perPacketNs = s.Traffic.intervalNs()
	default:
		perPacketNs = float64(s.Traffic.PacketBytes) * nsPerByteAt1Bps / s.Settings.RateLimitBps
	}
	return role.Limit{PerPacketNs: perPacketNs, Packets: s.Settings.Bucket.packets(perPacketNs)}
}

func (s *Scenario) repairRules(window Capacity) role.RepairRules {
	return role.RepairRules{
		Hold:             s.Settings.RepairHold,
		RepairToSubgroup: s.Settings.RepairToSubgroup,
		NCFToSubgroup:    s.Settings.NCFToSubgroup,
		WindowPackets:    window.packets(s.Traffic.intervalNs()),
	}
}

func (s *Scenario) routerRules() role.RouterRules {
	return role.RouterRules{
		NAKRepeat:     s.Settings.RouterNAKRepeat,
		NCFWait:       s.Settings.RouterNCFWait,
		Elimination:   s.Settings.RouterElimination,
		DataWait:      s.Settings.RouterDataWait,
		NCFToSubgroup: s.Settings.NCFToSubgroup,
	}
}

func (s *Scenario) receiverRules() role.ReceiverRules {
	return role.ReceiverRules{
		Backoff:           s.Settings.NAKBackoff,
		NCFRetries:        int32(s.Settings.NCFRetries),
		DataRetries:       int32(s.Settings.DataRetries),
		SPMsRevealLoss:    s.Settings.SPMsRevealLoss,
		RepairsRevealLoss: s.Settings.RepairsRevealLoss,
	}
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
