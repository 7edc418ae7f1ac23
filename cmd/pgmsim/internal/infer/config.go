package infer

import (
	"fmt"
	"math"
	"strings"

	"pgmsim/cmd/pgmsim/internal/observe"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/packetsize"
	"pgmsim/internal/base/units"
	"pgmsim/internal/library"
	"pgmsim/pgm"
	"pgmsim/sim"
)

// A configText is YAML, with a reason beside each value.
type configText struct{ strings.Builder }

func (c *configText) line(text string) { c.WriteString(text + "\n") }

func (c *configText) set(key, value, why string) {
	const commentColumn = 32
	if why == "" {
		c.line("  " + key + ": " + value)
		return
	}
	fmt.Fprintf(c, "%-*s # %s\n", commentColumn, "  "+key+": "+value, why)
}

func spell(t sim.Time) string { return units.TimeSetting(t.Ms()) }

// repetitions make the noise of the runs small beside that of the one real session, where that is cheap.
func (n *Inference) repetitions() int {
	const fewest, most = 3, 10
	return min(max(checkedDeliveries/(len(n.session.Packets)*len(n.network.leaves())), fewest), most)
}

func (n *Inference) config() string {
	c := new(configText)
	c.line("name: inferred")
	c.line(fmt.Sprintf("description: Session %s, on the network that its captures show.", n.session.ID))
	c.line(fmt.Sprint("repeat: ", n.repetitions()))
	n.writeTopology(c)
	n.writeTraffic(c)
	n.writeProtocol(c)
	n.writeHosts(c)
	n.writeBursts(c)
	const mostPacketRows = 1_000_000
	if len(n.session.Packets) > mostPacketRows {
		c.line("output: {packets: false, report: false}")
	}
	return c.String()
}

func (n *Inference) writeTopology(c *configText) {
	c.line("topology:")
	c.set("file", networkFile, "")
	c.set("loss_unit", "fraction", "")
	c.set("bandwidth", "100Gbps", "unknown; the delays include the time to transmit")
	lost := n.lostNAKs(n.witnesses...)
	if !areMany(lost) {
		return
	}
	var naks, ifSame, hops float64 // the last two for each NAK
	for _, leaf := range n.network.leaves() {
		if leaf.witness != nil {
			own := float64(len(leaf.witness.asks))
			naks += own
			ifSame += own * leaf.pathLoss()
			hops += own * float64(leaf.depth())
		}
	}
	why := percent(lost.Fraction()) + " of the NAKs were lost"
	const mostRatio = 1.5
	if ratio := lost.Fraction() * naks / ifSame; ratio > 1/mostRatio && ratio < mostRatio {
		c.set("upstream_loss", "same", why)
		return
	}
	c.set("upstream_loss", percent(1-math.Pow(1-lost.Fraction(), naks/hops)), why)
}

// areMany is false for as few lost NAKs as a busy host may feign.
func areMany(lost observe.Share) bool {
	const (
		fewest     = 10
		leastShare = 0.005
	)
	return lost.Some >= fewest && lost.Fraction() >= leastShare
}

func (n *Inference) writeTraffic(c *configText) {
	const rateDigits = 4
	t := n.traffic
	c.line("traffic:")
	if !t.isSteady {
		c.set("file", trafficFile, "each packet of the capture, as one message")
		c.set("packet_size", fmt.Sprint(t.bytes), "the largest")
		return
	}
	bps := float64(t.bytes*units.BitsPerByte) * float64(sim.Second) / float64(t.interval)
	c.set("rate", units.Format(units.Digits(bps/units.BitsPerKbit, rateDigits))+"kbps", "of payload, at even intervals")
	c.set("packet_size", fmt.Sprint(t.bytes), "")
	c.set("packets", fmt.Sprint(len(n.session.Packets)), "")
}

func (n *Inference) profile() string {
	if n.stack.IsZeroMQ() {
		return "zeromq"
	}
	return "openpgm"
}

func (n *Inference) writeProtocol(c *configText) {
	s, k := n.session, n.stack
	usual, _ := pgm.Profile(n.profile()) // it has both
	c.line("protocol:")
	switch {
	case k.HasFraming:
		c.set("profile", n.profile(), "the data has ZeroMQ's framing")
	case k.IsZeroMQ():
		c.set("profile", n.profile(), "repairs are paced as libzmq paces them")
	default:
		c.set("profile", n.profile(), "assumed, for all that the captures do not show")
	}
	limit := "none"
	if k.IsZeroMQ() {
		limit = "traffic"
	}
	c.set("rate_limit", limit, "unknown; give yours before you take socket options from tune")
	if !k.IsZeroMQ() && !s.InUDP {
		c.set("headers", "ip", "")
	}
	if s.WindowMoves {
		c.set("window", fmt.Sprint(max(s.WindowPackets, 1)), "packets, from the trailing edge")
	} else {
		least := max(s.WindowPackets, len(s.Packets))
		c.set("window", fmt.Sprint(least), "packets at least, as the trailing edge never moved")
	}
	if mtu := n.traffic.mostBytes + library.FragmentOverhead; mtu > packetsize.DefaultMTU {
		c.set("mtu", fmt.Sprint(min(mtu, 65000)), "at least")
	}
	n.writeRecovery(c, &usual)
	if p := s.Parity; p.IsUsed() && p.GroupPackets > 1 {
		groups := max(len(s.Packets)/p.GroupPackets, 1)
		c.set("fec_group", fmt.Sprint(p.GroupPackets), "")
		c.set("fec_proactive", fmt.Sprint((p.Proactive+groups/2)/groups), "")
		c.set("fec_on_demand", fmt.Sprint(p.IsOnDemand), "")
	}
}

// writeRecovery has only what differs from the profile.
func (n *Inference) writeRecovery(c *configText, usual *pgm.Settings) {
	k := n.stack
	if k.Backoff != usual.NAKBackoff {
		c.set("nak_backoff", spell(k.Backoff), "")
	}
	if k.AdaptsBackoff() {
		c.set("adaptive_backoff", spell(k.LeastAdvised)+".."+spell(k.MostAdvised), "what the NCFs advise")
	}
	const tolerance = 0.1
	ratio := float64(k.DataWait) / float64(usual.DataWait.Fixed)
	if k.DataWait > 0 && !k.HasFraming && (ratio < 1-tolerance || ratio > 1+tolerance) {
		c.set("data_wait", spell(k.DataWait), "from an NCF to the next NAK")
		c.set("ncf_wait", spell(k.DataWait), "assumed to be the same")
	}
	if k.Pace != usual.RepairPace {
		c.set("repair_pace", string(k.Pace), "a repair waits for the next NAK or timer")
	}
	if k.RepairHold > 0 {
		c.set("repair_hold", spell(k.RepairHold), "from a NAK to its repair")
	}
	if !k.AsksInTurn {
		c.set("backoffs_in_turn", "false", "later gaps are asked for before earlier ones")
	}
	if !k.HasLists {
		c.set("nak_list", "none", "")
	}
	if !k.HasLists || !k.RepeatsLists {
		c.set("repeat_nak_lists", "false", "")
	}
}

func (n *Inference) writeHosts(c *configText) {
	packets := n.session.Packets
	inMs := func(t sim.Time) string { return spell(max(t-t%sim.Millisecond, sim.Millisecond)) }
	var hosts []string
	stays := false // as the simulator demands of one receiver
	for _, leaf := range n.network.leaves() {
		var fields []string
		w := leaf.witness
		if w == nil && !n.session.HidesLosers() || w != nil && w.Record != nil && w.Record.IsPassive {
			fields = append(fields, "passive: true")
		}
		stays = stays || w == nil || !w.joinsLate && !w.leavesEarly
		if w != nil && w.joinsLate {
			fields = append(fields, "joins_at: "+inMs(packets[w.first].SentAt))
		}
		if w != nil && w.leavesEarly {
			fields = append(fields, "leaves_at: "+inMs(packets[w.end-1].SentAt))
		}
		if fields != nil {
			hosts = append(hosts, fmt.Sprintf("  - {node: %q, %s}", leaf.name, strings.Join(fields, ", ")))
		}
	}
	if hosts != nil && stays {
		c.line("hosts:\n" + strings.Join(hosts, "\n"))
	}
}

func (v *node) burstLength() float64 {
	const (
		digits  = 2
		longest = 10_000
	)
	if v.estimate == nil {
		return 0
	}
	return min(units.Digits(v.estimate.BurstLength, digits), longest)
}

func (net *network) bursty() []*node {
	return lists.Filter(net.links(), func(v *node) bool { return v.burstLength() > 1 })
}

func (n *Inference) writeBursts(c *configText) {
	for i, v := range n.network.bursty() {
		if i == 0 {
			c.line("links:")
		}
		c.line(fmt.Sprintf("  - {to: %q, burst_length: %s}", v.name, units.Format(v.burstLength())))
	}
}
