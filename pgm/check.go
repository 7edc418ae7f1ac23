package pgm

import (
	"math"
	"math/bits"
	"slices"

	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/bounds"
	"pgmsim/sim"
)

// Limits that keep a run's memory bounded, and its times far from overflow. Those of one field are in its tag.
const (
	maxPackets        = 1_000_000_000
	maxBurstPackets   = 1_000_000
	maxTime           = bounds.LongestMs * ms
	longestOptionTime = 3600 * sim.Second // OPT_NAK_BO_IVL has 32 bits of microseconds
	maxSPMs           = 10_000_000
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
	if field, ok := bounds.Broken(&s); ok {
		return badinput.Errorf("the scenario's %s is not allowed; give it a value %s", field.Name, field.Bounds)
	}
	var c checker
	c.traffic(s.Traffic)
	c.settings(&s.Settings)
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
	c.refuse(t.Recording != nil && t.Recording.count == 0, "the recording is empty; make it with pgm.Record")
	if c.err != nil {
		return
	}
	c.refuse(t.FileBytes > 0 && t.Recording != nil, "the traffic is a file and a recording; give one of them")
	hasOwnRate := t.Recording != nil || t.MessagesPerSecond > 0
	c.refuse(!hasOwnRate && (outside(t.RateBps, 1, math.MaxFloat64) || t.intervalNs() < 1),
		"traffic.rate must be 1bps or more, and leave 1 ns or more between packets")
	c.refuse(t.Packets < 0 || t.Packets == 0 && t.Duration <= 0 && t.Recording == nil && t.FileBytes == 0,
		"there is nothing to send; set traffic.duration or traffic.packets above 0")
	c.refuse(t.BurstMessages > maxBurstPackets/t.packetsPerMessage(),
		"a burst fills over a million packets; lower traffic.burst_size or traffic.message_size")
	c.refuse(t.Offered() > maxPackets/t.packetsPerMessage(),
		"the traffic is over the limit of a billion packets a run; "+
			"lower traffic.rate, traffic.duration, traffic.packets or traffic.size")
	c.refuse(float64(t.Offered())*t.messageIntervalNs() > float64(maxTime), "sending is limited to 30 days; shorten it")
	c.refuse(!slices.Contains([]Control{"", CBR, PGMCC, RMTP2, MTCP}, t.Control),
		"the scenario's Traffic.Control is none of this package's constants")
	c.refuse(t.Control == RMTP2 && outside(t.WindowPackets, 1, maxPackets),
		"traffic.window must be from 1 to a billion packets")
}

func (w Wait) spins() bool { return w.RoundTrips == 0 && w.Fixed < shortestTimer }

func (c *checker) settings(s *Settings) {
	const largestBlock = 255
	c.refuse(s.NCFWait.spins(), "protocol.ncf_wait must be 1ms or more, or count round trips")
	c.refuse(s.DataWait.spins(), "protocol.data_wait must be 1ms or more, or count round trips")
	c.refuse(!slices.Contains([]Headers{"", IPHeaders, UDPHeaders, ZeroMQHeaders}, s.Headers) ||
		!slices.Contains([]Pace{"", OnePerEvent, ZeroMQPace}, s.RepairPace),
		"the scenario's Settings.Headers or RepairPace is none of this package's constants")
	c.refuse(bits.OnesCount(uint(s.FECGroup)) > 1,
		"protocol.fec_group is %d, but RFC 3208 allows only a power of two; use 2, 4, 8, 16, 32, 64 or 128", s.FECGroup)
	c.refuse(s.FECGroup == 0 && s.hasParity(), "parity needs a group; set protocol.fec_group, for instance to 8")
	c.refuse(outside(s.FECProactive, 0, largestBlock-s.FECGroup),
		"protocol.fec_proactive must be from 0 to %d, as a group and its parity are at most 255 packets",
		largestBlock-s.FECGroup)
	adapts := s.LeastBackoff != 0 || s.MostBackoff != 0
	isRange := s.LeastBackoff >= sim.Microsecond && !outside(s.MostBackoff, s.LeastBackoff, longestOptionTime)
	c.refuse(adapts && !isRange,
		"protocol.adaptive_backoff must be a range between 1us and an hour, such as 2ms..500ms, or none")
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
	c.refuse(interval > 0 && s.end()/interval > maxSPMs,
		"the run would send over 10 million SPMs; "+
			"raise protocol.spm_interval, or shorten traffic.duration and traffic.drain")
}
