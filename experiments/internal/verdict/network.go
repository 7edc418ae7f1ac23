package verdict

import (
	"pgmsim/internal/base/units"
	"pgmsim/internal/record/pb"
	"pgmsim/pgm"
	"pgmsim/sim"
)

// This file has the causes that lie in the links.

// headroom is by how much a cure exceeds what is needed on average.
const headroom = 1.25

// lastingOutage is one that no repair can wait out, as the run ends first.
func lastingOutage(r *run) *pb.Finding {
	span := r.Traffic.Span()
	for _, link := range r.LinkSettings {
		for _, o := range link.Outages {
			if o.From < span && o.Until >= span+r.Traffic.Drain {
				return finding("lasting_outage", "traffic.drain", spellTime(o.Until-span+r.Traffic.Drain+sim.Second),
					"the link from %s was still down when the run ended", r.linkName(link.Node))
			}
		}
	}
	return nil
}

func deadLink(r *run) *pb.Finding {
	for v := 1; v < r.Tree.Len(); v++ {
		if r.Tree.Link(v).Loss == 1 {
			return finding("dead_link", "topology.loss", "", "the link from %s loses every packet", r.linkName(v))
		}
	}
	return nil
}

func slowLink(r *run) *pb.Finding {
	slowest := 1
	for v := 1; v < r.Tree.Len(); v++ {
		if r.Tree.Link(v).BandwidthBps < r.Tree.Link(slowest).BandwidthBps {
			slowest = v
		}
	}
	bandwidthBps := r.Tree.Link(slowest).BandwidthBps
	if bandwidthBps >= r.SentBps {
		return nil
	}
	key, value := r.traffic(bandwidthBps / r.OfferedBps / (headroom * r.sendingsPerPacket()))
	return finding("slow_link", key, value, "the link from %s carries %s, and the data needs %s with its headers",
		r.linkName(slowest), spellRate(bandwidthBps), spellRate(r.SentBps))
}

// traffic returns the setting that offers a share of the run's traffic.
func (r *run) traffic(share float64) (key, value string) {
	switch {
	case r.Traffic.Recording != nil:
		return "traffic.file", ""
	case r.Traffic.MessagesPerSecond > 0:
		return "traffic.message_rate", units.Format(roundUp(share*r.Traffic.MessagesPerSecond)) + "/s"
	}
	return "traffic.rate", spellRate(max(share*r.Traffic.RateBps, 1))
}

// sendingsPerPacket estimates how often the sender would send a packet if no queue were in the way.
func (r *run) sendingsPerPacket() float64 {
	const most = 4
	return min(1/(1-r.worstPathLoss()), most)
}

func fullQueue(r *run) *pb.Finding {
	switch {
	case r.QueueDrops == 0:
		return nil
	case r.repairsRepeat():
		return r.mergeRepairs("repairs_overflow", "repairs overflowed the queues, which called for more repairs")
	}
	key := "topology.queue"
	if r.Links.QueuePackets+r.Links.QueueBytes == 0 {
		key = "links.queue"
	}
	return finding("full_queue", key, "unlimited", "%d packets found a queue full", r.QueueDrops)
}

func growingQueue(r *run) *pb.Finding {
	const cause = "the data and its repairs together need more than a link carries"
	switch {
	case !r.hasGrowingQueue():
		return nil
	case r.repairsRepeat():
		return r.mergeRepairs("repairs_fill_link", cause)
	}
	key, value := r.traffic(1 / (headroom * headroom * r.sendingsPerPacket()))
	return finding("repairs_fill_link", key, value, cause)
}

// repairsRepeat reports whether a packet's NAKs are answered one by one, because they come further apart than the
// hold, and whether that makes much of the traffic.
func (r *run) repairsRepeat() bool {
	return 2*r.Settings.RepairHold < r.nakSpread() && 2*r.Repairs > int64(r.Sent)
}

// nakSpread is the time over which the NAKs for one loss reach a server.
func (r *run) nakSpread() sim.Time { return r.Settings.NAKBackoff + r.roundTrip()/2 }

func (r *run) mergeRepairs(code, cause string) *pb.Finding {
	return finding(code, "protocol.repair_hold", spellTime(r.nakSpread()),
		"%s: each NAK got a repair of its own", cause)
}

func unheardNAKs(r *run) *pb.Finding {
	if 2*r.Unconfirmed < r.lostDeliveries() || 2*r.NAKsHeard > r.NAKs {
		return nil
	}
	if len(r.Failures) > 0 && r.Links.UpLoss == 0 { // it was a failed repairer that did not hear them
		return nil
	}
	if r.NAKsHeard == 0 {
		return finding("naks_unconfirmed", "topology.upstream_loss", "0",
			"no NAK was ever confirmed, because none of the %d got up the links", r.NAKs)
	}
	return finding("naks_unconfirmed", "topology.upstream_loss", "0",
		"no NAK for the lost data was ever confirmed, because only %d of %d NAKs got up the links", r.NAKsHeard, r.NAKs)
}

// worstPathLoss is the largest chance that a packet from the sender misses a receiver.
func (r *run) worstPathLoss() float64 {
	passes := make([]float64, r.Tree.Len())
	passes[0] = 1
	least := 1.0
	for v := 1; v < len(passes); v++ {
		passes[v] = passes[r.Tree.Parent(v)] * (1 - r.Tree.Link(v).Loss)
		least = min(least, passes[v])
	}
	return 1 - least
}

// roundTrip is to the farthest receiver.
func (r *run) roundTrip() sim.Time {
	delaysMs := make([]float64, r.Tree.Len())
	longestMs := 0.0
	for v := 1; v < len(delaysMs); v++ {
		up, _ := r.Tree.UpLink(v)
		delaysMs[v] = delaysMs[r.Tree.Parent(v)] + r.Tree.Link(v).DelayMs + up.DelayMs
		longestMs = max(longestMs, delaysMs[v])
	}
	return sim.FromMs(longestMs)
}

func (r *run) length(w pgm.Wait) sim.Time {
	return w.Fixed + sim.Time(w.RoundTrips*float64(r.roundTrip()))
}
