package pgm

import (
	"math"
	"slices"

	"pgmsim/internal/base/badinput"
	"pgmsim/sim"
)

// Limits that keep a run's memory bounded, and its times far from overflow.
const (
	maxPackets     = 20_000_000
	maxPacketBytes = 65_000
	maxTime        = 30 * 24 * 3600 * sim.Second
	maxBurstLength = 10_000
	maxSPMs        = 10_000_000
	maxOpenLosses  = 8_000_000
	maxEvents      = 12_000_000
)

type rule struct {
	broken  bool
	message string
}

func firstBroken(rules ...rule) error {
	for _, r := range rules {
		if r.broken {
			return badinput.Errorf("%s", r.message)
		}
	}
	return nil
}

func outside[T int | float64 | sim.Time](value, low, high T) bool {
	inside := value >= low && value <= high // which NaN is not
	return !inside
}

// Check returns the error that Run would start with. Without a Tree, it checks the rest.
func (s Scenario) Check() error {
	if err := s.Traffic.check(); err != nil {
		return err
	}
	if err := s.Settings.check(); err != nil {
		return err
	}
	t, l := s.Traffic, s.Links
	err := firstBroken(
		rule{l.QueuePackets < 0, "topology.queue is negative; give a number of packets"},
		rule{l.BurstLength != 0 && outside(l.BurstLength, 1, maxBurstLength), "topology.burst_length must be from 1 to 10000 packets, or none"},
		rule{l.UpLoss != SameAsDown && outside(l.UpLoss, 0, 1), "topology.upstream_loss must be from 0 to 1, or same"},
		rule{(t.Control == RMTP2 || t.Control == MTCP) && (!s.Settings.SPMsRevealLoss || s.Settings.SPMInterval == 0),
			"traffic.control " + string(t.Control) + " would stall for good on a loss at the end of its window; set protocol.spms_reveal_loss to true and give protocol.spm_interval a time, or use another profile"},
		rule{s.Settings.SPMInterval > 0 && t.end()/s.Settings.SPMInterval > maxSPMs,
			"the run would send over 10 million SPMs; raise protocol.spm_interval, or shorten traffic.duration and traffic.drain"},
	)
	if err != nil || s.Tree == nil {
		return err
	}
	return s.checkNodes()
}

func (t Traffic) end() sim.Time { return dueAt(int32(t.Offered()), t.intervalNs()) + t.Drain }

func (t Traffic) check() error {
	return firstBroken(
		rule{outside(t.PacketBytes, 1, maxPacketBytes), "traffic.packet_size must be from 1 to 65000 bytes"},
		rule{outside(t.RateBps, 1, math.MaxFloat64) || t.intervalNs() < 1, "traffic.rate must be 1bps or more, and leave 1 ns or more between packets"},
		rule{t.Packets < 0 || t.Packets == 0 && t.Duration <= 0, "there is nothing to send; set traffic.duration or traffic.packets above 0"},
		rule{t.Offered() > maxPackets, "the traffic is over the limit of 20 million packets a run; lower traffic.rate, traffic.duration or traffic.packets"},
		rule{float64(t.Offered())*t.intervalNs() > float64(maxTime) || outside(t.Drain, 0, maxTime), "sending and traffic.drain are each limited to 30 days; shorten them"},
		rule{!slices.Contains([]Control{"", CBR, PGMCC, RMTP2, MTCP}, t.Control), "traffic.control must be cbr, pgmcc, rmtp2 or mtcp"},
		rule{t.Control == RMTP2 && outside(t.WindowPackets, 1, maxPackets), "traffic.window must be from 1 to 20 million packets"},
	)
}

// check keeps every timer that repeats at 1 ms or more, so that nothing spins.
func (s Settings) check() error {
	bad := func(t sim.Time) bool { return outside(t, 0, maxTime) }
	spins := func(t sim.Time) bool { return outside(t, ms, maxTime) }
	badWait := func(w Wait) bool {
		return bad(w.Fixed) || outside(w.RoundTrips, 0, 1000) || w.RoundTrips == 0 && spins(w.Fixed)
	}
	return firstBroken(
		rule{slices.ContainsFunc([]sim.Time{s.NAKBackoff, s.RepairHold, s.FirstSPM, s.RouterElimination}, bad), "the protocol's timers must be from 0 to 30 days"},
		rule{badWait(s.NCFWait), "protocol.ncf_wait must be 1ms or more, or up to 1000 round trips"},
		rule{badWait(s.DataWait), "protocol.data_wait must be 1ms or more, or up to 1000 round trips"},
		rule{outside(s.NCFRetries, Unlimited, math.MaxInt32) || outside(s.DataRetries, Unlimited, math.MaxInt32), "protocol.ncf_retries and protocol.data_retries must be counts, or unlimited"},
		rule{s.SPMInterval != 0 && spins(s.SPMInterval), "protocol.spm_interval must be 1ms or more, or none"},
		rule{slices.ContainsFunc(s.Heartbeats, spins), "each of protocol.heartbeats must be 1ms or more"},
		rule{spins(s.RouterNAKRepeat) || spins(s.RouterNCFWait) || spins(s.RouterDataWait), "protocol.router_nak_repeat, router_ncf_wait and router_data_wait must be 1ms or more"},
		rule{s.RateLimitBps != 0 && s.RateLimitBps != TrafficRate && outside(s.RateLimitBps, 1, math.MaxFloat64), "protocol.rate_limit must be 1bps or more, traffic, or none"},
	)
}

func (s Scenario) checkNodes() error {
	tree := s.Tree
	unknown := func(v int) bool { return v < 0 || v >= tree.Len() }
	for _, v := range s.Servers {
		if unknown(v) || tree.IsReceiver(v) {
			return badinput.Errorf("node number %d cannot be a server; choose among the tree's candidates", v)
		}
	}
	for _, d := range s.Drops {
		if unknown(d.From) || unknown(d.To) || d.Kind > ACK || d.Nth < 1 {
			return badinput.Errorf("drops: %+v needs two nodes of the tree, a kind, and an nth of 1 or more", d)
		}
		from, to, up := badinput.Quote(tree.ID(d.From)), badinput.Quote(tree.ID(d.To)), tree.Parent(d.From) == d.To
		if !up && tree.Parent(d.To) != d.From {
			return badinput.Errorf("drops: the tree has no link from %s to %s; name a node and its child", from, to)
		}
		if up != d.Kind.goesUp() {
			return badinput.Errorf("drops: no %s goes from %s to %s; swap from and to", d.Kind, from, to)
		}
	}
	for v := 1; v < tree.Len() && s.Links.BurstLength > 0; v++ {
		if loss := tree.Link(v).Loss; loss < 1 && loss/(1-loss) > s.Links.BurstLength {
			return badinput.Errorf("the link to %s cannot lose %g of its packets in bursts as short as %g; raise topology.burst_length to %.0f or more",
				badinput.Quote(tree.ID(v)), loss, s.Links.BurstLength, math.Ceil(loss/(1-loss)))
		}
	}
	return nil
}
