package pgm

import (
	"math"
	"math/bits"
	"slices"

	"pgmsim/internal/base/badinput"
	"pgmsim/sim"
)

// Limits that keep a run's memory bounded, and its times far from overflow.
const (
	maxPackets        = 1_000_000_000
	maxMessageBytes   = 64 << 20
	maxBurstPackets   = 1_000_000
	longestNAKList    = 63 // RFC 3208, 9.3
	maxPacketBytes    = 65_000
	maxTime           = 30 * 24 * 3600 * sim.Second
	maxBurstLength    = 10_000
	longestOptionTime = 3600 * sim.Second // OPT_NAK_BO_IVL has 32 bits of microseconds
	maxSPMs           = 10_000_000
	maxRoundTrips     = 1000
	shortestTimer     = ms // of those that repeat, so that nothing spins
)

// A checker keeps the first thing that is wrong.
type checker struct{ err error }

func (c *checker) refuse(broken bool, format string, args ...any) {
	if broken && c.err == nil {
		c.err = badinput.Errorf(format, args...)
	}
}

func outside[T int | float64 | sim.Time](value, low, high T) bool {
	inside := value >= low && value <= high // which NaN is not
	return !inside
}

// Check returns the error that Run would start with. Without a Tree, it checks the rest.
func (s Scenario) Check() error {
	var c checker
	c.traffic(s.Traffic)
	c.timers(&s.Settings)
	c.limits(&s.Settings)
	c.libraryRules(&s.Settings)
	c.rfcRules(&s.Settings)
	c.links(s.Links)
	c.refuse(s.MemoryBytes < 0, "memory_limit is negative; give a size such as 1GiB")
	if c.err == nil {
		c.combination(&s)
	}
	if c.err == nil && s.Tree != nil {
		c.nodes(&s)
	}
	if c.err == nil && s.Tree != nil {
		c.repairers(&s)
		c.transients(&s)
	}
	return c.err
}

func (c *checker) traffic(t Traffic) {
	c.refuse(outside(t.PacketBytes, 1, maxPacketBytes), "traffic.packet_size must be from 1 to 65000 bytes")
	c.refuse(outside(t.MessageBytes, 0, maxMessageBytes), "traffic.message_size must be from 1 byte to 64 MiB")
	c.refuse(outside(t.MessagesPerSecond, 0, nsPerSecond), "traffic.message_rate must be from 0 to a billion a second")
	c.refuse(t.Recording != nil && t.Recording.count == 0, "the recording is empty; make it with pgm.Record")
	if c.err != nil {
		return
	}
	hasOwnRate := t.Recording != nil || t.MessagesPerSecond > 0
	c.refuse(!hasOwnRate && (outside(t.RateBps, 1, math.MaxFloat64) || t.intervalNs() < 1),
		"traffic.rate must be 1bps or more, and leave 1 ns or more between packets")
	c.refuse(t.Packets < 0 || t.Packets == 0 && t.Duration <= 0 && t.Recording == nil,
		"there is nothing to send; set traffic.duration or traffic.packets above 0")
	c.refuse(outside(t.BurstMessages, 0, maxBurstPackets/t.packetsPerMessage()),
		"traffic.burst_size must be from 1 message to as many as fill a million packets")
	c.refuse(t.Offered() > maxPackets/t.packetsPerMessage(),
		"the traffic is over the limit of a billion packets a run; "+
			"lower traffic.rate, traffic.duration or traffic.packets")
	c.refuse(float64(t.Offered())*t.messageIntervalNs() > float64(maxTime) || outside(t.Drain, 0, maxTime),
		"sending and traffic.drain are each limited to 30 days; shorten them")
	c.refuse(!slices.Contains([]Control{"", CBR, PGMCC, RMTP2, MTCP}, t.Control),
		"traffic.control must be cbr, pgmcc, rmtp2 or mtcp")
	c.refuse(t.Control == RMTP2 && outside(t.WindowPackets, 1, maxPackets),
		"traffic.window must be from 1 to a billion packets")
}

func isBadTime(t sim.Time) bool { return outside(t, 0, maxTime) }

func spins(t sim.Time) bool { return outside(t, shortestTimer, maxTime) }

func (w Wait) isBad() bool {
	return isBadTime(w.Fixed) || outside(w.RoundTrips, 0, maxRoundTrips) || w.RoundTrips == 0 && spins(w.Fixed)
}

func (c *checker) timers(s *Settings) {
	c.refuse(slices.ContainsFunc([]sim.Time{s.NAKBackoff, s.RepairHold, s.FirstSPM, s.RouterElimination}, isBadTime),
		"the protocol's timers must be from 0 to 30 days")
	c.refuse(outside(s.BackoffRoundTrips, 0, maxRoundTrips), "protocol.nak_backoff may have up to 1000 round trips")
	const steepestGrowth = 16
	c.refuse(s.WaitGrowth != 0 && outside(s.WaitGrowth, 1, steepestGrowth), "protocol.wait_growth must be from 1 to 16")
	c.refuse(s.NCFWait.isBad(), "protocol.ncf_wait must be 1ms or more, or up to 1000 round trips")
	c.refuse(s.DataWait.isBad(), "protocol.data_wait must be 1ms or more, or up to 1000 round trips")
	c.refuse(s.SPMInterval != 0 && spins(s.SPMInterval), "protocol.spm_interval must be 1ms or more, or none")
	c.refuse(slices.ContainsFunc(s.Heartbeats, spins), "each of protocol.heartbeats must be 1ms or more")
	c.refuse(spins(s.RouterNAKRepeat) || spins(s.RouterNCFWait) || spins(s.RouterDataWait),
		"protocol.router_nak_repeat, router_ncf_wait and router_data_wait must be 1ms or more")
}

func (c *checker) limits(s *Settings) {
	c.refuse(outside(s.NCFRetries, Unlimited, math.MaxInt32) || outside(s.DataRetries, Unlimited, math.MaxInt32),
		"protocol.ncf_retries and protocol.data_retries must be counts, or unlimited")
	c.refuse(s.RateLimitBps != 0 && s.RateLimitBps != TrafficRate && outside(s.RateLimitBps, 1, math.MaxFloat64),
		"protocol.rate_limit must be 1bps or more, traffic, or none")
}

func (c *checker) libraryRules(s *Settings) {
	const leastMTU, mostOpeningSPMs = 128, 100
	c.refuse(s.RepairLimitBps != 0 && outside(s.RepairLimitBps, 1, math.MaxFloat64),
		"protocol.repair_rate_limit must be 1bps or more, or none")
	c.refuse(outside(s.NAKListLength, 0, longestNAKList), "protocol.nak_list must be from 1 to 63 numbers, or none")
	c.refuse(outside(s.OpeningSPMs, 0, mostOpeningSPMs), "protocol.opening_spms must be from 0 to 100")
	c.refuse(isBadTime(s.SPMRequestWait), "protocol.spm_request must be from 0 to 30 days")
	c.refuse(s.MTUBytes != 0 && outside(s.MTUBytes, leastMTU, maxPacketBytes),
		"protocol.mtu must be from 128 to 65000 bytes")
	c.refuse(!slices.Contains([]Headers{"", IPHeaders, UDPHeaders, ZeroMQHeaders}, s.Headers),
		"protocol.headers must be ns2, ip, udp or zeromq")
	c.refuse(!slices.Contains([]Pace{"", OnePerEvent, ZeroMQPace}, s.RepairPace),
		"protocol.repair_pace must be at_once, one_per_event or zeromq")
}

func (c *checker) rfcRules(s *Settings) {
	const leastGroup, largestGroup, largestBlock = 2, 128, 255
	isGroup := !outside(s.FECGroup, leastGroup, largestGroup) && bits.OnesCount(uint(s.FECGroup)) == 1
	c.refuse(s.FECGroup != 0 && !isGroup,
		"protocol.fec_group is %d, but RFC 3208 allows only a power of two; use 2, 4, 8, 16, 32, 64 or 128", s.FECGroup)
	c.refuse(s.FECGroup == 0 && s.hasParity(), "parity needs a group; set protocol.fec_group, for instance to 8")
	c.refuse(outside(s.FECProactive, 0, largestBlock-s.FECGroup),
		"protocol.fec_proactive must be from 0 to %d, as a group and its parity are at most 255 packets",
		largestBlock-s.FECGroup)
	c.refuse(outside(s.JoinHistory, 0, maxPackets), "protocol.join_history must be from 0 to a billion packets")
	adapts := s.LeastBackoff != 0 || s.MostBackoff != 0
	isRange := s.LeastBackoff >= sim.Microsecond && !outside(s.MostBackoff, s.LeastBackoff, longestOptionTime)
	c.refuse(adapts && !isRange,
		"protocol.adaptive_backoff must be a range between 1us and an hour, such as 2ms..500ms, or none")
}

func (c *checker) links(l Links) {
	c.refuse(l.QueuePackets < 0 || l.QueueBytes < 0, "topology.queue is negative; give a number of packets")
	c.refuse(l.BurstLength != 0 && outside(l.BurstLength, 1, maxBurstLength),
		"topology.burst_length must be from 1 to 10000 packets, or none")
	c.refuse(l.UpLoss != SameAsDown && outside(l.UpLoss, 0, 1), "topology.upstream_loss must be from 0 to 1, or same")
}

// combination finds settings that are sound alone, but not together.
func (c *checker) combination(s *Scenario) {
	control := s.Traffic.Control
	interval := s.Settings.SPMInterval
	c.refuse((control == RMTP2 || control == MTCP) && (!s.Settings.SPMsRevealLoss || interval == 0),
		"traffic.control %s would stall for good on a loss at the end of its window; "+
			"set protocol.spms_reveal_loss to true and give protocol.spm_interval a time, or use another profile",
		control)
	if s.Settings.hasParity() {
		window := int((&layout{Scenario: s}).windowPackets())
		c.refuse(window < s.Settings.FECGroup, "protocol.window holds %d packets, too few to make parity of a group "+
			"of %d; raise it, or lower protocol.fec_group", window, s.Settings.FECGroup)
	}
	c.refuse(interval > 0 && s.Traffic.end()/interval > maxSPMs,
		"the run would send over 10 million SPMs; "+
			"raise protocol.spm_interval, or shorten traffic.duration and traffic.drain")
}
